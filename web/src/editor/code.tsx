/** CodeMirror, as a component. */
import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { xmlLanguage } from "@codemirror/lang-xml";
import { indentOnInput } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import {
  Compartment,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLine,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

import { type Command, completions, helpOnHover } from "./language";
import { look } from "./look";

export interface Mistake {
  line: number;
  message: string;
}

const markLine = StateEffect.define<number | undefined>();
const RUNNING = Decoration.line({ class: "cm-running", attributes: { "aria-current": "step" } });

const runningLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes }) {
    const effect = effects.find((one) => one.is(markLine));
    if (!effect) return marks.map(changes);
    return effect.value === undefined
      ? Decoration.none
      : Decoration.set(RUNNING.range(effect.value));
  },
  provide: (field) => EditorView.decorations.from(field),
});

function lineOf(doc: Text, number: number) {
  return doc.line(Math.max(1, Math.min(number, doc.lines)));
}

function diagnosticOf(doc: Text, { line, message }: Mistake): Diagnostic {
  const { from, to, text } = lineOf(doc, line);
  return { from: from + text.length - text.trimStart().length, to, message, severity: "error" };
}

export function goToLine(view: EditorView | null, line: number): void {
  view?.dispatch({ selection: { anchor: lineOf(view.state.doc, line).to }, scrollIntoView: true });
  view?.focus();
}

const lock = new Compartment();

function extensionsOf(commands: Command[], onChange: (text: string) => void): Extension {
  return [
    lintGutter(),
    lineNumbers(),
    history(),
    indentOnInput(),
    highlightActiveLine(),
    xmlLanguage,
    autocompletion({ override: [completions(commands)], icons: false }),
    helpOnHover(commands),
    runningLine,
    look,
    lock.of([]),
    // Tab is otherwise left to the browser, so that the keyboard is not trapped.
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
      ...historyKeymap,
      ...searchKeymap,
      ...lintKeymap,
    ]),
    EditorView.contentAttributes.of({ "aria-label": "Script" }),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) onChange(state.doc.toString());
    }),
  ];
}

interface CodeProps {
  view: RefObject<EditorView>;
  /** Only the first of these three counts: give it another key for another script. */
  text: string;
  commands: Command[];
  onChange: (text: string) => void;
  /** Undefined while those of this text are not known. */
  mistakes?: Mistake[];
  currentLine?: number;
  readOnly: boolean;
}

export function Code(props: CodeProps) {
  const { view, mistakes, currentLine, readOnly } = props;
  const holder = useRef<HTMLDivElement>(null);
  const first = useRef(props);

  useLayoutEffect(() => {
    const { text, commands, onChange } = first.current;
    // The page may have no <style> element, and in a shadow root CodeMirror needs none.
    const root = holder.current?.attachShadow({ mode: "open" });
    const created = new EditorView({
      doc: text,
      extensions: extensionsOf(commands, onChange),
      parent: root,
      root,
    });
    view.current = created;
    return () => created.destroy();
  }, [view]);

  useEffect(() => {
    const state = view.current?.state;
    if (state && mistakes)
      view.current?.dispatch(
        setDiagnostics(
          state,
          mistakes.map((mistake) => diagnosticOf(state.doc, mistake)),
        ),
      );
  }, [view, mistakes]);

  useEffect(() => {
    const at =
      currentLine && view.current ? lineOf(view.current.state.doc, currentLine).from : undefined;
    view.current?.dispatch({
      effects: [
        markLine.of(at),
        ...(at === undefined ? [] : [EditorView.scrollIntoView(at, { yMargin: 40 })]),
      ],
    });
  }, [view, currentLine]);

  useEffect(
    () => view.current?.dispatch({ effects: lock.reconfigure(EditorState.readOnly.of(readOnly)) }),
    [view, readOnly],
  );

  return <div ref={holder} class="code" />;
}
