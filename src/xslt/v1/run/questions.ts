import type { Task } from "../template.ts";

/**
 * Runs `work`, a plain function without effects, whose questions take tasks to answer. Each attempt goes as far as its
 * first new question, and is given false from there on. So this suits only work that asks little.
 */
export function* asking<Q, T>(
  work: (ask: (question: Q) => boolean) => T,
  answer: (question: Q) => Task<boolean>,
): Task<T> {
  for (const answers: boolean[] = []; ; ) {
    const asked: Q[] = [];
    const result = work((question) => answers[asked.push(question) - 1] ?? false);
    if (asked.length === answers.length) return result;
    answers.push(yield* answer(asked[answers.length]));
  }
}
