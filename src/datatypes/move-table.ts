import type { Move, Position, PositionGraph } from "./position-graph.ts";

/** Past this many moves, they are found afresh each time. */
const MOST_KEPT = 200_000;

/** How an automaton's terms read symbols, which are the ids of names, or code points. */
export interface Alphabet<Term, Match> {
  /** What a term makes of a symbol; undefined if it does not match. */
  match(term: Term, symbol: number): Match | undefined;
  /** The symbol of a term that matches only one, so that a wide choice need not be searched. */
  symbolOf?(term: Term): number | undefined;
  /** Of several terms that match at once, the first of the highest rank says what the symbol is. */
  rankOf?(term: Term): number;
  /** Whether a term reads a symbol only where no other kind of term can. */
  isFallback?(term: Term): boolean;
}

/** The moves from one position. */
interface Row<Term> {
  readonly all: readonly Move<Term>[];
  /** Those whose term has one symbol, and the rest. */
  readonly exact: Map<number, Move<Term>[]>;
  readonly others: readonly Move<Term>[];
  /** The answers that have been given, by symbol. */
  readonly found: Map<number, readonly Move<Term>[]>;
}

/** The moves that read a symbol. They are kept apart from the states, so a step costs little however high the counts go. */
export class MoveTable<Term, Match> {
  private readonly rows = new Map<Position<Term>, Row<Term>>();
  /** For each symbol, the lowest id of a position that reads it. Terms that read several are under `undefined`. */
  private lowestIds: Map<number | undefined, number> | undefined = undefined;
  private room = MOST_KEPT;

  constructor(
    private readonly graph: PositionGraph<Term>,
    private readonly alphabet: Alphabet<Term, Match>,
  ) {}

  /** With no symbol, the moves that read anything. */
  from(position: Position<Term>, symbol: number | undefined): readonly Move<Term>[] {
    const row = this.rows.get(position) ?? this.addRow(position);
    if (row === undefined) return this.fromAny([position], symbol);
    if (symbol === undefined) return row.all;
    let moves = row.found.get(symbol);
    if (moves === undefined) {
      moves = [...(row.exact.get(symbol) ?? []), ...this.movesThatRead(row.others, symbol)];
      if (this.room-- > 0) row.found.set(symbol, moves);
    }
    return moves;
  }

  /** Positions with the same counts share one walk, which keeps a step linear in the size of the expression. */
  fromAny(positions: readonly Position<Term>[], symbol: number | undefined): Move<Term>[] {
    const lowest = symbol === undefined ? 0 : this.lowestReading(symbol);
    return this.movesThatRead(this.graph.movesFrom(positions, new Set(), lowest), symbol);
  }

  /** No position with a lower id reads the symbol, so a walk along a run of optional terms can stop there. */
  private lowestReading(symbol: number): number {
    this.lowestIds ??= new Map(
      this.graph.positions
        .toReversed()
        .flatMap(({ id, term }) => (term === undefined ? [] : [[this.alphabet.symbolOf?.(term), id] as const])),
    );
    return Math.min(this.lowestIds.get(symbol) ?? Infinity, this.lowestIds.get(undefined) ?? Infinity);
  }

  private addRow(position: Position<Term>): Row<Term> | undefined {
    if (this.room <= 0) return undefined;
    const all = this.fromAny([position], undefined);
    const exact = new Map<number, Move<Term>[]>();
    const others: Move<Term>[] = [];
    for (const move of all) {
      const symbol = this.alphabet.symbolOf?.(move.target.term as Term);
      if (symbol === undefined) others.push(move);
      else if (exact.has(symbol)) exact.get(symbol)?.push(move);
      else exact.set(symbol, [move]);
    }
    const row = { all, exact, others, found: new Map() };
    this.room -= 8 + all.length;
    this.rows.set(position, row);
    return row;
  }

  private movesThatRead(moves: readonly Move<Term>[], symbol: number | undefined): Move<Term>[] {
    return moves.filter(
      ({ target: { term } }) =>
        term !== undefined && (symbol === undefined || this.alphabet.match(term, symbol) !== undefined),
    );
  }
}
