/** The exit code that goes with a result. */
export function exitCode({ verdict, error }: { readonly verdict: string; readonly error?: string }): number {
  if (verdict === "error") return error === "broken" ? 4 : 2;
  return verdict === "failed" ? 1 : verdict === "unknown" ? 3 : 0;
}
