/** Which label a name means, and where a label is named, across the files of a project. */
import { dirname, join } from "node:path";
import { Files, type Overlay } from "../../host/files/files.js";
import { locate } from "../../host/files/imports.js";
import { isInstalled } from "../../host/files/locate.js";
import { usageError } from "../common.js";
import { type LabelString, type Name, type Outline, outlineOf, type Span } from "./outline.js";

export interface Located extends Name {
  readonly file: string;
  /** For a label: the function that it is in. */
  readonly routine?: string;
}

const RESERVED = /^(idle|atomic)$/;

export class Labels {
  private readonly files: Files;
  private readonly outlines = new Map<string, Outline>();

  constructor(private readonly overlay: Overlay) {
    this.files = Files.now({ overlay });
  }

  /** The one name of a file. */
  real(path: string): string {
    return this.files.real(path);
  }

  outline(file: string): Outline {
    if (!this.outlines.has(file)) {
      try {
        this.outlines.set(file, outlineOf(this.files.text(file)));
      } catch {
        this.outlines.set(file, outlineOf(""));
      }
    }
    return this.outlines.get(file)!;
  }

  private imported(specifier: string, importer: string): string[] {
    const found = locate(specifier, importer, this.files);
    return found ? [this.real(found)] : [];
  }

  /** The labels and functions that a string can name, the nearest first. */
  visible(file: string, { module }: Pick<LabelString, "module">): Located[] {
    const modules = new Set(module ? this.imported(module, file) : [file]);
    for (const each of modules)
      for (const part of this.outline(each).parts) for (const it of this.imported(part, each)) modules.add(it);
    return [...modules].flatMap((each) => {
      const { labels, routines } = this.outline(each);
      return [...labels, ...routines].map((name) => ({ ...name, file: each }));
    });
  }

  stringAt(file: string, offset: number): LabelString | undefined {
    return this.outline(file).strings.find(({ start, end }) => start <= offset && offset <= end);
  }

  /** Each name of a label or function in a file, with what it means. */
  private uses(file: string): { readonly use: Name; readonly meaning: Located | undefined }[] {
    const { labels, jumps, strings } = this.outline(file);
    const named = (names: readonly Name[], scope: readonly Located[]): ReturnType<Labels["uses"]> =>
      names.map((use) => ({ use, meaning: scope.find(({ text }) => text === use.text) }));
    const own = labels.map((label) => ({ ...label, file }));
    return [...named([...labels, ...jumps], own), ...strings.flatMap((it) => named(it.names, this.visible(file, it)))];
  }

  at(file: string, offset: number): { readonly use: Span; readonly meaning: Located } | undefined {
    const found = this.uses(file).find(({ use }) => use.start <= offset && offset <= use.end);
    return found?.meaning && { use: found.use, meaning: found.meaning };
  }

  /** In the open files, and in the models beside those and beside the label. */
  references(label: Located): Located[] {
    const near = [label.file, ...this.overlay.keys()].map((file) => this.real(file));
    const beside = [...new Set(near.map((file) => dirname(file)))].flatMap((folder) =>
      this.files.isFolder(folder) ? this.files.listing(folder).models.map((name) => this.real(join(folder, name))) : [],
    );
    return [...new Set([...near, ...beside])].flatMap((file) =>
      this.uses(file).flatMap(({ use, meaning }) =>
        meaning?.file === label.file && meaning.start === label.start ? [{ ...use, file }] : [],
      ),
    );
  }

  /** What has to change if a label, seen from `file`, gets a new name. @throws {Refusal} */
  renaming(file: string, label: Located, name: string): Located[] {
    if (isInstalled(label.file, file) && label.file !== file)
      throw usageError(`${label.text} belongs to an installed package`, "Rename it there.");
    if (!/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) || RESERVED.test(name))
      throw usageError(`${name} cannot be a label`, "Choose another name.");
    const places = this.references(label);
    const seen = [...new Set(places.map((it) => it.file))].flatMap((each) => this.visible(each, {}));
    if (name !== label.text && seen.some(({ text }) => text === name))
      throw usageError(`there is a ${name} already`, "Choose another name.");
    return places;
  }
}
