/** Diagnostics for people: a headline, a code frame, help and notes. */
import type { Diagnostic, Related } from "../diagnostics/diagnostic.ts";
import { type FrameLine, hexFrame, textFrame } from "./code-frame.ts";
import type { Palette } from "./palette.ts";
import { placeOf, printable } from "./reporter.ts";

function frameOf({ excerpt, line, offset }: Related): FrameLine[] {
  if (excerpt === undefined) return [];
  return offset === undefined ? textFrame(line as number, excerpt) : hexFrame(offset, excerpt);
}

export function formatDiagnostic(diagnostic: Diagnostic, paint: Palette): string {
  const { severity, code, message, label, help, rule, related = [], file } = diagnostic;
  const frames = [frameOf(diagnostic)];
  for (const note of related) frames.push(frameOf(note));
  let marginWidth = 2;
  for (const frame of frames) for (const { gutter } of frame) marginWidth = Math.max(marginWidth, gutter.length + 1);
  const margin = " ".repeat(marginWidth);
  const bar = paint.frame(`${margin} |`);
  const isFramed = frames[0].length > 0;
  const headline = isFramed && label !== undefined ? message.slice(0, -`; ${label}`.length) : message;
  const lines = [paint[severity](`${severity}[${printable(code)}]`) + paint.strong(`: ${printable(headline)}`)];

  const pointTo = (place: string, arrow: string): void =>
    void lines.push(`${margin}${paint.frame(arrow)} ${printable(place)}`);
  const draw = (
    frame: readonly FrameLine[],
    caret: string,
    text: string | undefined,
    colour: Palette["error"],
  ): void => {
    lines.push(bar);
    for (const { gutter, text: source, mark } of frame) {
      lines.push(`${paint.frame(`${gutter.padStart(margin.length)} |`)} ${source}`.trimEnd());
      if (mark !== undefined)
        lines.push(
          `${bar} ${" ".repeat(mark.start)}${colour(caret.repeat(mark.width) + (text ? ` ${printable(text)}` : ""))}`,
        );
    }
  };
  const remark = (kind: string, text: string): void =>
    void lines.push(`${paint.frame(`${margin} =`)} ${paint.strong(kind)}: ${printable(text)}`);

  if (isFramed) {
    pointTo(placeOf(diagnostic), "-->");
    draw(frames[0], "^", label, paint[severity]);
  } else if (file !== "" && !message.includes(file)) {
    pointTo(file, "-->");
  }
  related.forEach((note, i) => {
    if (frames[i + 1].length === 0) return;
    if (note.file !== file) pointTo(placeOf(note), ":::");
    draw(frames[i + 1], "-", note.message, paint.frame);
  });
  if (help !== undefined) remark("help", help);
  related.forEach((note, i) => {
    if (frames[i + 1].length === 0)
      remark("note", note.file === undefined ? note.message : `${note.message} at ${placeOf(note)}`);
  });
  if (rule !== undefined) remark("rule", rule);
  return `${lines.join("\n")}\n\n`;
}
