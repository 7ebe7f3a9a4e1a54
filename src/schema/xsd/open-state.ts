import { KeyedState, type Path, type State, type Transition } from "../../datatypes/automaton.ts";

export interface Opening<Term, Match> {
  readonly mode: "interleave" | "suffix";
  readonly wildcard: Term;
  match(term: Term, symbol: number): Match | undefined;
}

/** A state of a model with open content (XSD 1.1, 3.4.4.3): a wildcard takes the children that the model does not. */
export class OpenState<Term, Match> extends KeyedState<Term, Match> {
  constructor(
    private readonly opening: Opening<Term, Match>,
    private readonly model: State<Term, Match>,
    /** Whether the suffix has begun, after which the model takes nothing more. */
    private readonly isInSuffix = false,
  ) {
    super(model.accepting);
  }

  /** Nothing is cached here, since only the model knows which of its states may be kept. */
  protected override findTransition(symbol: number): Transition<Term, Match> | undefined {
    const { opening, model } = this;
    const own = this.isInSuffix ? undefined : model.step(symbol);
    if (own !== undefined) return { state: new OpenState(opening, own.state), match: own.match };
    const match = this.isOpen() ? opening.match(opening.wildcard, symbol) : undefined;
    if (match === undefined) return undefined;
    return { state: opening.mode === "suffix" ? new OpenState(opening, model, true) : this, match };
  }

  private isOpen(): boolean {
    return this.opening.mode === "interleave" || this.accepting;
  }

  override key(): string {
    return this.isInSuffix ? "suffix" : (this.model as KeyedState<Term, Match>).key();
  }

  override expected(): Term[] {
    const own = this.isInSuffix ? [] : this.model.expected();
    return this.isOpen() ? [...own, this.opening.wildcard] : own;
  }

  override or(other: State<Term, Match>): State<Term, Match> {
    const { model, isInSuffix } = other as this;
    return new OpenState(this.opening, this.model.or(model), this.isInSuffix && isInSuffix);
  }

  override afterAny(): State<Term, Match> {
    return this.isInSuffix ? this : new OpenState(this.opening, this.model.afterAny());
  }

  override pathTo(goal: number | undefined): Path<Term, Match> | undefined {
    if (this.isInSuffix) return undefined;
    const { opening, model } = this;
    const isForSuffix = goal !== undefined && opening.match(opening.wildcard, goal) !== undefined;
    const path = model.pathTo(goal) ?? (isForSuffix ? model.pathTo(undefined) : undefined);
    return path && { missing: path.missing, state: new OpenState(opening, path.state) };
  }
}
