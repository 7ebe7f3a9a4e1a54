export { checkSchemaCase as check } from "../expect-exit.ts";
