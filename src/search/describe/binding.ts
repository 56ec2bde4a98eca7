/** A name with its value, in source syntax. */
export interface Binding {
  readonly name: string;
  readonly value: string;
}
