/** Completion and help, from the gateway's description of the script language. */
import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
  startCompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip } from "@codemirror/view";

export interface Attribute {
  name: string;
  help: string;
  required: boolean;
  limits: string;
  values: string[];
}

export interface Command {
  name: string;
  aliases: string[];
  group: string;
  help: string;
  template: string;
  needsMaster: boolean;
  attributes: Attribute[];
}

export interface Language {
  elements: Command[];
  examples: Record<string, string>;
}

const LONGEST_TAG = 4000;

function named<T extends { name: string; aliases?: string[] }>(
  all: T[],
  wanted = "",
): T | undefined {
  return all.find(({ name, aliases = [] }) =>
    [name, ...aliases].some((one) => one.toLowerCase() === wanted.toLowerCase()),
  );
}

/** The template as a snippet, in which Tab goes from value to value. */
export function snippetOf({ template }: Command): string {
  let field = 0;
  const escaped = template.replace(/[{}]/g, "\\$&").replace(/\n {2}/g, "\n\t");
  return `${escaped.replace(/="([^"]*)"/g, (_, value: string) => `="\${${++field}:${value}}"`)}\${0}`;
}

/** What has been typed of the tag that the position is in; undefined outside one. */
function tagBefore(text: string): string | undefined {
  const isComment = text.lastIndexOf("<!--") > text.lastIndexOf("-->");
  return isComment ? undefined : /<(?![/?!])(?:[^<>"]|"[^"<]*")*(?:"[^"<]*)?$/.exec(text)?.[0];
}

function attributeOption({ name, help, limits, required, values }: Attribute): Completion {
  const apply = (view: EditorView, _: Completion, from: number, to: number) => {
    const insert = `${name}=""`;
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length - 1 },
    });
    if (values.length > 0) startCompletion(view);
  };
  return { label: name, detail: limits, info: help, boost: Number(required), apply };
}

function commandOptions(commands: Command[], isWhole: boolean, prefix: string): Completion[] {
  return commands.map((command) => {
    const option = {
      label: command.name,
      detail: command.group,
      info: command.help,
      boost: Number(command.needsMaster),
    };
    return isWhole ? snippetCompletion(prefix + snippetOf(command).slice(1), option) : option;
  });
}

export function completions(commands: Command[]) {
  return ({ state, pos, explicit }: CompletionContext): CompletionResult | null => {
    const before = state.sliceDoc(Math.max(0, pos - LONGEST_TAG), pos);
    const tag = tagBefore(before);
    const from = pos - (/\w*$/.exec(before)?.[0].length ?? 0);
    const endsLine = state.sliceDoc(pos, state.doc.lineAt(pos).to).trim() === "";
    if (tag === undefined)
      return explicit
        ? { from, options: commandOptions(commands, true, "<"), validFor: /^\w*$/ }
        : null;
    if (/^<\w*$/.test(tag))
      return { from, options: commandOptions(commands, endsLine, ""), validFor: /^\w*$/ };

    const attributes = named(commands, /^<(\w+)/.exec(tag)?.[1])?.attributes ?? [];
    const outsideValues = tag.replace(/"[^"]*"/g, "''");
    const [, attribute, begun] = /(\w+)\s*=\s*"([^"]*)$/.exec(outsideValues) ?? [];
    if (begun !== undefined) {
      const values = named(attributes, attribute)?.values ?? [];
      return {
        from: pos - begun.length,
        options: values.map((label, at) => ({ label, boost: -at })),
      };
    }
    const given = outsideValues.toLowerCase().match(/\w+(?=\s*=)/g) ?? [""];
    const left = attributes.filter(({ name }) => !given.includes(name.toLowerCase()));
    return /\s\w*$/.test(tag)
      ? { from, options: left.map(attributeOption), validFor: /^\w*$/ }
      : null;
  };
}

export function helpOnHover(commands: Command[]): Extension {
  return hoverTooltip(
    ({ state }, pos) => {
      const word = state.wordAt(pos);
      const tag = word && tagBefore(state.sliceDoc(Math.max(0, word.to - LONGEST_TAG), word.to));
      const command = named(commands, /^<(\w+)/.exec(tag ?? "")?.[1]);
      if (!word || !tag || !command) return null;
      const attribute = named(command.attributes, /\s(\w+)$/.exec(tag)?.[1]);
      if (!attribute && !/^<\w+$/.test(tag)) return null;
      const dom = document.createElement("div");
      dom.className = "cm-help";
      dom.textContent = attribute ? `${attribute.help} Takes ${attribute.limits}.` : command.help;
      return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );
}
