export function* batches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let first = 0; first < items.length; first += size) yield items.slice(first, first + size);
}

/** Pairs what was asked with what a peer answered. */
export function zip<A, B>(asked: readonly A[], answers: readonly B[] | null | undefined): [A, B][] {
  if (answers?.length !== asked.length)
    throw new Error(`${answers?.length ?? 0} results came for ${asked.length} operations`);
  return asked.map((item, index) => [item, answers[index] as B]);
}
