/** A name with its value, in source syntax. */
export interface Binding {
  readonly name: string;
  readonly value: string;
  /** In a run: whether it is the own state of a bundled memory model. */
  readonly internal?: true;
}
