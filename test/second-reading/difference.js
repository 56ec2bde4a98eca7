/** The two readings of a model disagree. `kind` says about what. */
export class Difference extends Error {
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }

  static unless(kind, what, javascript, reader) {
    if (javascript !== reader)
      throw new Difference(kind, `${what}: JavaScript has ${javascript}, the reader ${reader}`);
  }
}
