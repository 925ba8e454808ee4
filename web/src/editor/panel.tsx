import "./editor.css";

import { snippet } from "@codemirror/autocomplete";
import { insertBlankLine } from "@codemirror/commands";
import type { EditorView } from "@codemirror/view";
import {
  Cpu,
  Download,
  FolderOpen,
  Pause,
  Play,
  Save,
  SaveAll,
  Shapes,
  Square,
  StepForward,
} from "lucide-preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";

import { api } from "../api/client";
import { useResource } from "../api/resource";
import { Loaded } from "../tester/loaded";
import { changing, type PanelProps, type Tester, testerPath } from "../tester/model";
import { Button } from "../ui/button";
import { saveFile } from "../ui/files";
import { counted, sentence } from "../ui/format";
import { Badge, Card } from "../ui/layout";
import { attempt, explain } from "../ui/messages";
import { Code, goToLine, type Mistake } from "./code";
import { OpenDialog, SaveDialog, StandAloneDialog, TemplateDialog } from "./dialogs";
import * as draft from "./draft";
import { type Command, type Language, snippetOf } from "./language";
import { isActive, type Run, RunCard, useRun } from "./run";

const CHECK_AFTER_MS = 250;
const MOST_LISTED = 100;

/** The gateway's own parser has the last word. */
function useMistakes(tester: Tester, text: string): { mistakes: Mistake[]; isCurrent: boolean } {
  const [checked, setChecked] = useState<{ text?: string; mistakes: Mistake[] }>({ mistakes: [] });
  const path = testerPath(tester, "/check");
  useEffect(() => {
    let wanted = true;
    const check = async () => {
      const mistakes =
        text === draft.BLANK
          ? []
          : await api
              .post<Mistake[]>(path, { text })
              .catch((failure: unknown) => [{ line: 1, message: explain(failure) }]);
      if (wanted) setChecked({ text, mistakes });
    };
    const timer = setTimeout(() => void check(), CHECK_AFTER_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, text]);
  return { mistakes: checked.mistakes, isCurrent: checked.text === text };
}

function insertTemplate(view: EditorView, command: Command): void {
  const line = () => view.state.doc.lineAt(view.state.selection.main.head);
  // Before the user has placed the cursor, it goes inside the root's end tag.
  if (view.state.selection.main.head === 0) {
    const end = view.state.doc.toString().search(/\n<\/\w+>\s*$/);
    view.dispatch({ selection: { anchor: end < 0 ? view.state.doc.length : end } });
  }
  if (line().text.trim()) insertBlankLine(view);
  snippet(snippetOf(command))(view, null, line().to, line().to);
  view.focus();
}

/** The text that each device's run was started with here. Lines mean nothing in another. */
const started = new Map<string, { id: number; text: string }>();

function controlsOf(tester: Tester, run: Run | null | undefined) {
  const order = (name: string) =>
    changing(api.post(testerPath(tester, "/run/orders"), { order: name }));
  const start = async (step: boolean) => {
    const text = draft.text.value;
    const { id } = await api.post<Run>(testerPath(tester, "/run"), {
      text,
      name: draft.name.value || undefined,
      step,
    });
    started.set(tester.id, { id, text });
  };
  const own = started.get(tester.id);
  return {
    isInEditor:
      own && own.id === run?.id
        ? own.text === draft.text.value
        : run?.name === draft.name.value && !draft.isChanged.value,
    play: () =>
      isActive(run) ? order(run?.state === "running" ? "pause" : "resume") : changing(start(false)),
    step: () => (isActive(run) ? order("step") : changing(start(true))),
    stop: () => order("stop"),
  };
}

function Mistakes({ mistakes, onLine }: { mistakes: Mistake[]; onLine: (line: number) => void }) {
  return (
    <ul class="mistakes" aria-label="Mistakes">
      {mistakes.slice(0, MOST_LISTED).map(({ line, message }) => (
        <li>
          <button onClick={() => onLine(line)}>
            <b>Line {line}</b> {sentence(message)}
          </button>
        </li>
      ))}
    </ul>
  );
}

function Editor({ tester, language }: PanelProps & { language: Language }) {
  const view = useRef<EditorView>(null);
  const [dialog, setDialog] = useState<"open" | "save" | "template" | "alone">();
  const isOnBench = tester.connection === undefined;
  const commands = useMemo(
    () => language.elements.filter(({ needsMaster }) => isOnBench || !needsMaster),
    [language, isOnBench],
  );
  const { mistakes, isCurrent } = useMistakes(tester, draft.text.value);
  const polled = useRun(tester);
  const run = polled.value;
  const controls = controlsOf(tester, run);
  const isRunning = run?.state === "running";
  const isLocked = isActive(run) && controls.isInEditor;

  const close = () => setDialog(undefined);
  const showLine = (line: number) => goToLine(view.current, line);
  const save = async () => (draft.name.value ? draft.saveAs(draft.name.value) : setDialog("save"));
  const choose = (command: Command) => {
    close();
    // The dialog gives the focus back as it closes.
    setTimeout(() => view.current && insertTemplate(view.current, command));
  };
  const keyDown = (event: KeyboardEvent) => {
    const action =
      event.ctrlKey || event.metaKey ? { s: save, Enter: controls.play }[event.key] : undefined;
    if (!action || dialog) return;
    event.preventDefault();
    void attempt(action());
  };

  const note = (
    <>
      {draft.isChanged.value && <Badge>Not saved</Badge>}
      {mistakes.length > 0 && <Badge tone="bad">{counted(mistakes.length, "mistake")}</Badge>}
    </>
  );
  const actions = (
    <>
      <Button
        icon={FolderOpen}
        kind="quiet"
        label="Open"
        disabled={isLocked}
        onClick={() => setDialog("open")}
      />
      <Button icon={Save} kind="quiet" label="Save (Ctrl+S)" onClick={save} />
      <Button icon={SaveAll} kind="quiet" label="Save as" onClick={() => setDialog("save")} />
      <Button
        icon={Download}
        kind="quiet"
        label="Download"
        onClick={() =>
          saveFile(`${draft.name.value || "script"}.xml`, new Blob([draft.text.value]))
        }
      />
      <Button
        icon={Cpu}
        kind="quiet"
        label="Run on the device alone"
        onClick={() => setDialog("alone")}
      />
      <Button icon={Shapes} disabled={isLocked} onClick={() => setDialog("template")}>
        Templates
      </Button>
      <Button icon={StepForward} label="Step" disabled={isRunning} onClick={controls.step} />
      <Button icon={Square} label="Stop" disabled={!isActive(run)} onClick={controls.stop} />
      <Button
        icon={isRunning ? Pause : Play}
        kind="primary"
        label="Ctrl+Enter"
        onClick={controls.play}
      >
        {isRunning ? "Pause" : isActive(run) ? "Resume" : "Run"}
      </Button>
    </>
  );
  return (
    <div class="editor stack grow" onKeyDown={keyDown}>
      <Card flush title={draft.name.value || "Untitled script"} note={note} actions={actions}>
        <Code
          key={draft.opening.value}
          view={view}
          text={draft.text.value}
          commands={commands}
          onChange={(text) => (draft.text.value = text)}
          mistakes={isCurrent ? mistakes : undefined}
          currentLine={isLocked ? run?.line : undefined}
          readOnly={isLocked}
        />
        {mistakes.length > 0 && <Mistakes mistakes={mistakes} onLine={showLine} />}
      </Card>
      <Loaded from={polled}>
        {(latest) => latest && <RunCard key={latest.id} run={latest} onLine={showLine} />}
      </Loaded>
      {dialog === "open" && <OpenDialog examples={language.examples} onClose={close} />}
      {dialog === "save" && <SaveDialog onClose={close} />}
      {dialog === "template" && (
        <TemplateDialog commands={commands} onChoose={choose} onClose={close} />
      )}
      {dialog === "alone" && <StandAloneDialog tester={tester} onClose={close} />}
    </div>
  );
}

export function EditorPanel({ tester }: PanelProps) {
  return (
    <Loaded from={useResource<Language>("/api/language")}>
      {(language) => <Editor tester={tester} language={language} />}
    </Loaded>
  );
}
