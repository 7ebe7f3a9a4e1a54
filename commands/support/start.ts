/** The entry point of the bundled program. */
import { main } from "./main.ts";

export { main };

export function start(): void {
  main(process.argv.slice(2)).then(
    (exitCode) => process.exit(exitCode),
    (error) => {
      if (process.env.XMLSMITH_DEBUG) throw error;
      // Even the report of a failure could not be written.
      process.exit(2);
    },
  );
}
