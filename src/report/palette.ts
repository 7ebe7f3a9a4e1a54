import * as chalk from "chalk"; // deferred

type Paint = (text: string) => string;

export type Palette = Readonly<Record<"error" | "warning" | "info" | "success" | "frame" | "strong", Paint>>;

const plain: Paint = (text) => text;

export function palette(colour: boolean): Palette {
  if (!colour) return { error: plain, warning: plain, info: plain, success: plain, frame: plain, strong: plain };
  const { bold } = new chalk.Chalk({ level: 1 });
  return {
    error: bold.red,
    warning: bold.yellow,
    info: bold.cyan,
    success: bold.green,
    frame: bold.blue,
    strong: bold,
  };
}
