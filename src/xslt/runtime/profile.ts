import type { Span } from "../../diagnostics/finding.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";

/** A template or a function. */
interface Template {
  readonly label: string;
  readonly span: Span | undefined;
}

export interface TemplateTime {
  calls: number;
  /** In the template itself, without those that it calls. */
  milliseconds: number;
}

/** Time by template, over any number of runs. */
export class Profile {
  readonly times = new Map<Template, TemplateTime>();
  private current: TemplateTime | undefined = undefined;
  private since = 0;

  /** Something that does what `callable` does, and is timed. */
  timed<Parameters extends unknown[]>(template: Template, callable: Callable<Parameters>): Callable<Parameters> {
    return {
      direct: (context, ...args) => this.charge(this.called(template), () => callable.direct(context, ...args)),
      resumable: (context, ...args) => this.measureFrame(template, callable.resumable(context, ...args)),
    };
  }

  private *measureFrame<Call, Result, Value>(
    template: Template,
    frame: Generator<Call, Result, Value>,
  ): Generator<Call, Result, Value> {
    const time = this.called(template);
    let step = this.charge(time, () => frame.next());
    while (!step.done) {
      let resume: () => typeof step;
      try {
        const value = yield step.value;
        resume = () => frame.next(value);
      } catch (error) {
        resume = () => frame.throw(error);
      }
      step = this.charge(time, resume);
    }
    return step.value;
  }

  private called(template: Template): TemplateTime {
    const time = this.times.get(template) ?? { calls: 0, milliseconds: 0 };
    this.times.set(template, time);
    time.calls++;
    return time;
  }

  private charge<T>(time: TemplateTime, action: () => T): T {
    const caller = this.current;
    this.switchTo(time);
    try {
      return action();
    } finally {
      this.switchTo(caller);
    }
  }

  private switchTo(time: TemplateTime | undefined): void {
    const now = performance.now();
    if (this.current !== undefined) this.current.milliseconds += now - this.since;
    this.current = time;
    this.since = now;
  }
}
