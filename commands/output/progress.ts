import * as ora from "ora"; // deferred
import { printable } from "../../src/report/reporter.ts";
import type { Channel } from "../program/terminal.ts";

/** A run shorter than this shows no progress, and never loads the spinner. */
const QUIET_MS = 400;
const FRAME_MS = 80;
const NEVER = Number.POSITIVE_INFINITY;

/** A progress line on a terminal. Work is synchronous, so the spinner turns when it is told to, not on its timer. */
export class Progress {
  private spinner: ora.Ora | undefined = undefined;
  private nextFrame = Date.now() + QUIET_MS;

  constructor(
    private readonly channel: Channel,
    private readonly colour: () => boolean,
  ) {}

  /** Whether it is time for `update`. */
  isDue(): boolean {
    if (this.nextFrame === NEVER || Date.now() < this.nextFrame) return false;
    if (!this.channel.isTerminal || process.env.TERM === "dumb") this.nextFrame = NEVER;
    return this.nextFrame !== NEVER;
  }

  update(text: string): void {
    this.nextFrame = Date.now() + FRAME_MS;
    this.spinner ??= ora.default({ stream: process.stderr, isEnabled: true, color: this.colour() && "cyan" });
    this.spinner.text = printable(text).slice(0, (process.stderr.columns || 80) - 4);
    this.spinner.render();
  }

  /** Erases the line, before anything else is written. */
  clear(): void {
    this.spinner?.clear();
  }
}
