/** How a document is indented, and how it is to be. */
import { Byte } from "../parser/bytes.ts";
import { indentationStart } from "./gaps.ts";
import type { Outline } from "./outline.ts";
import type { Plan } from "./plan.ts";
import type { FormatStyle } from "./style.ts";

export class Indentation {
  private readonly levels: string[] = [];

  /** `unit` is one level, and empty for a document that is not indented. */
  constructor(
    readonly unit: string,
    /** Whether the root's children stand at column 0, as in a property list. */
    readonly isRootFlush: boolean,
  ) {}

  at(level: number): string {
    this.levels[level] ??= this.unit.repeat(this.isRootFlush && level > 0 ? level - 1 : level);
    return this.levels[level];
  }
}

/** Where the evidence is even, the more usual unit wins. */
const UNITS = [2, 4, "tab", 3, 1, 8, 6, 5, 7, 9, 10, 11, 12, 13, 14, 15, 16].map(unitOf);
const UNIT_SIZES = UNITS.map(sizeOf);
const USUAL_UNIT = UNITS[0];

function unitOf(indent: number | string): string {
  return typeof indent === "number" ? " ".repeat(indent) : "\t";
}

/** An indentation as a number: so many spaces if positive, and tabs if negative. */
function sizeOf(unit: string): number {
  return unit === "\t" ? -1 : unit.length;
}

const WIDEST_UNIT = 16;

/** How many lines speak for each unit. */
class Votes {
  private readonly counts: number[] = new Array(WIDEST_UNIT + 2).fill(0);

  /** For a line that is indented by `size` over so many levels. */
  add(size: number, levels: number): void {
    if (levels === 0 || size % levels !== 0) return;
    const unit = size / levels;
    if (unit >= -1 && unit <= WIDEST_UNIT) this.counts[unit + 1]++;
  }

  for(unit: string): number {
    return this.forSize(sizeOf(unit));
  }

  forSize(size: number): number {
    return this.counts[size + 1];
  }
}

/** The size of the indentation before `position`. Undefined if that starts no line, or mixes tabs and spaces. */
function sizeAt(bytes: Buffer, position: number): number | undefined {
  const start = indentationStart(bytes, position);
  if (start > 0 && bytes[start - 1] !== Byte.LineFeed) return undefined;
  for (let at = start + 1; at < position; at++) {
    if (bytes[at] !== bytes[start]) return undefined;
  }
  return bytes[start] === Byte.Tab ? start - position : position - start;
}

/** The style of a long document shows in this many nodes. */
const SAMPLE = 2000;

/** The evidence of the lines that are to be indented. Those in text or in an exempt range have no say. */
class Evidence {
  /** From each line's own level, which a few spoiled lines do not upset. */
  readonly byLevel = new Votes();
  /** The same, were the root's children at column 0. */
  readonly byFlushLevel = new Votes();
  /** From the step in from the parent, which still holds in a part that is shifted as a whole. */
  readonly byStep = new Votes();
  topLines = 0;
  flushTopLines = 0;
  deeperLines = 0;

  constructor(outline: Outline, plan: Plan) {
    const { bytes } = outline;
    /** The size of the latest start tag's indentation at each level. */
    const latest: (number | undefined)[] = [0];
    for (let node = outline.root + 1; node < Math.min(outline.count, SAMPLE); node++) {
      const level = plan.level(node);
      if (level === 0 || !plan.startsLine(node)) continue;
      const size = sizeAt(bytes, outline.start(node));
      const outer = latest[level - 1];
      latest[level] = size;
      // Comments are often left at column 0, which says nothing.
      if (size === 0 && outline.isComment(node)) continue;
      if (size !== undefined && outer !== undefined) this.byStep.add(size - outer, 1);
      this.addLine(size, level);
      if (plan.endTagStartsLine(node)) this.addLine(sizeAt(bytes, outline.contentEnd(node)), level);
    }
  }

  private addLine(size: number | undefined, level: number): void {
    if (size === undefined) return;
    this.byLevel.add(size, level);
    this.byFlushLevel.add(size, level - 1);
    if (level > 1) this.deeperLines++;
    else this.topLines++;
    if (level === 1 && size === 0) this.flushTopLines++;
  }
}

/** The unit with the most votes, or "" if none has any. Where they are even, the level counts for more. */
function bestUnit(byLevel: Votes, byStep: Votes): string {
  let best = "";
  let bestScore = 0;
  for (let i = 0; i < UNITS.length; i++) {
    const unit = UNITS[i];
    const score = byLevel.forSize(UNIT_SIZES[i]) + byStep.forSize(UNIT_SIZES[i]);
    if (score > bestScore || (score > 0 && score === bestScore && byLevel.for(unit) > byLevel.for(best))) {
      best = unit;
      bestScore = score;
    }
  }
  return best;
}

/** The indentation that most of a document's lines have. */
export function ownIndentation(outline: Outline, plan: Plan): Indentation {
  const { byLevel, byFlushLevel, byStep, topLines, flushTopLines, deeperLines } = new Evidence(outline, plan);
  if (flushTopLines > 0 && flushTopLines * 2 >= topLines) {
    const unit = bestUnit(byFlushLevel, byStep);
    const flushLines = byFlushLevel.for(unit);
    const fitsBetter = flushTopLines + flushLines > byLevel.for(bestUnit(byLevel, byStep));
    if (unit !== "" && flushLines * 2 > deeperLines && fitsBetter) return new Indentation(unit, true);
    // An empty property list has no deeper line to show its style.
    if (deeperLines === 0 && flushTopLines === topLines && outline.name(outline.root).qualified === "plist")
      return new Indentation("\t", true);
  }
  return new Indentation(bestUnit(byLevel, byStep), false);
}

export function wantedIndentation(own: Indentation, { indent }: FormatStyle): Indentation {
  let unit = own.unit;
  if (indent !== "own" && indent !== "own spaces") unit = unitOf(indent);
  else if (unit === "" || (unit === "\t" && indent === "own spaces")) unit = USUAL_UNIT;
  return unit === own.unit ? own : new Indentation(unit, own.isRootFlush);
}
