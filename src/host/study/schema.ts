/** `study.yaml`. `docs/studies.md` describes the format. */
import { isMap, LineCounter, parseDocument } from "yaml";
import * as z from "zod";
import { fault, type Place, Refusal } from "../../core/program/diagnostic.js";
import type { Study } from "./study.js";

const count = z.int().positive();
const text = z.string().min(1);
const edit = { file: text.optional(), find: text, replace: z.string() };

const bounds = z.strictObject({
  threads: count.optional(),
  size: count.optional(),
  sizes: z.record(text, count).optional(),
  numbers: z.int().nonnegative().optional(),
  calls: count.optional(),
  crashes: z.int().nonnegative().optional(),
  states: count.optional(),
});

const schema: z.ZodType<Study> = z.strictObject({
  version: z.literal(1, "this release reads version 1 only").default(1),
  title: text,
  model: text,
  claim: text,
  source: text.optional(),
  restsOn: z
    .array(
      z.strictObject({
        claim: text,
        source: text,
        by: z.enum(["publication", "test", "study"]).default("publication"),
      }),
    )
    .default([]),
  deviations: z.array(text).default([]),
  expect: z.enum(["proved", "failed", "explored"]).default("proved"),
  limits: z.strictObject({ timeout: z.number().positive().optional() }).default({}),
  explore: bounds.default({}),
  variants: z
    .array(
      z.strictObject({
        fault: text,
        ...edit,
        also: z.array(z.strictObject(edit)).default([]),
        step: text.optional(),
        run: z.boolean().default(false),
        explore: bounds.optional(),
      }),
    )
    .default([]),
});

const HINT = "docs/studies.md describes study.yaml.";

/** @throws {Refusal} with the line of each mistake. */
export function readStudy(file: string, text: string): Study {
  const lineCounter = new LineCounter();
  let source = text.replace(/\r\n?/g, "\n");
  // YAML forbids indenting with tabs, which some editors do all the same.
  if (/^\t/m.test(source) && parseDocument(source).errors.length > 0)
    source = source.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
  const document = parseDocument(source, { lineCounter, prettyErrors: false });
  const at = (offset = 0): Place => ({
    file,
    line: lineCounter.linePos(offset).line || 1,
    column: lineCounter.linePos(offset).col || 1,
  });
  if (document.errors.length > 0)
    throw new Refusal(document.errors.map((error) => fault("bad-study", at(error.pos[0]), error.message, HINT)));
  let data: unknown;
  try {
    data = document.toJS();
  } catch (error) {
    throw new Refusal([fault("bad-study", at(), (error as Error).message, HINT)]);
  }
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;

  const offsetOf = (path: readonly PropertyKey[]): number | undefined => {
    const parent = document.getIn(path.slice(0, -1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => String(pair.key) === path.at(-1))?.key
      : document.getIn(path, true);
    return (
      (key as { range?: number[] } | undefined)?.range?.[0] ??
      (path.length > 0 ? offsetOf(path.slice(0, -1)) : undefined)
    );
  };
  throw new Refusal(
    parsed.error.issues.flatMap((issue) => {
      if (issue.code === "unrecognized_keys")
        return issue.keys.map((key) =>
          fault("bad-study", at(offsetOf([...issue.path, key])), `unknown key \`${key}\``, HINT),
        );
      const missing = issue.path.length > 0 && !document.hasIn(issue.path);
      return [
        fault(
          "bad-study",
          at(offsetOf(issue.path)),
          `\`${issue.path.join(".") || "study.yaml"}\`${missing ? " is missing" : `: ${issue.message}`}`,
          HINT,
        ),
      ];
    }),
  );
}
