/** Opening and saving scripts, choosing a template, and handing a script to the device. */
import { FilePlus, Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";

import { api } from "../api/client";
import { Question } from "../tester/actions";
import { Loaded } from "../tester/loaded";
import { changing, type PanelProps, set, testerPath, usePolled, useReads } from "../tester/model";
import { Button } from "../ui/button";
import { SearchField, Switch, TextField } from "../ui/fields";
import { FileButton } from "../ui/files";
import { counted, matches } from "../ui/format";
import { Dialog } from "../ui/layout";
import { announce, attempt, Notice } from "../ui/messages";
import * as draft from "./draft";
import type { Command } from "./language";

interface Closable {
  onClose: () => void;
}

function useStoredNames() {
  return usePolled("", async () =>
    (await api.get<{ name: string }[]>("/api/scripts")).map(({ name }) => name),
  );
}

function StoredScript({
  name,
  onOpen,
}: {
  name: string;
  onOpen: (name: string, text: string) => void;
}) {
  const [asks, setAsks] = useState(false);
  const open = async () =>
    onOpen(name, (await api.get<{ text: string }>(draft.scriptPath(name))).text);
  const remove = async () => {
    await changing(api.delete(draft.scriptPath(name)));
    if (draft.name.value === name) draft.name.value = "";
  };
  return (
    <li>
      <button class="grow clipped" onClick={() => void attempt(open())}>
        {name}
      </button>
      <Button
        icon={Trash2}
        kind={asks ? "danger" : "quiet"}
        label={`Delete ${name}`}
        onClick={asks ? remove : () => setAsks(true)}
      >
        {asks && "Delete for good"}
      </Button>
    </li>
  );
}

export function OpenDialog({ examples, onClose }: Closable & { examples: Record<string, string> }) {
  const open = (name: string, text: string) => {
    draft.open(name, text);
    onClose();
  };
  return (
    <Dialog title="Open a script" onClose={onClose}>
      {draft.isChanged.value && (
        <Notice tone="warning">
          The script in the editor has changes that are not saved. Opening another drops them.
        </Notice>
      )}
      <Loaded from={useStoredNames()}>
        {(names) => (
          <ul class="pick-list" aria-label="Scripts">
            <li class="heading">Saved in the gateway{names.length === 0 && ": none yet"}</li>
            {names.map((name) => (
              <StoredScript key={name} name={name} onOpen={open} />
            ))}
            <li class="heading">Examples</li>
            {Object.entries(examples).map(([name, text]) => (
              <li key={name}>
                <button class="grow" onClick={() => open("", text)}>
                  {name}
                </button>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <div class="row">
        <Button icon={FilePlus} onClick={() => open("", draft.BLANK)}>
          New script
        </Button>
        <FileButton accept=".xml" onFile={async (file) => open("", await draft.textOfFile(file))}>
          From a file
        </FileButton>
        <span class="grow" />
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}

export function SaveDialog({ onClose }: Closable) {
  const [typed, setTyped] = useState(draft.name.value);
  const name = typed.trim();
  const isTaken = useStoredNames().value?.includes(name) && name !== draft.name.value;
  const problem = /\/|^\.\.?$/.test(name) ? "A name has no slash, and is not only dots" : undefined;
  return (
    <Question
      title="Save the script"
      action={isTaken ? "Replace" : "Save"}
      disabled={!name || Boolean(problem)}
      onSubmit={() => draft.saveAs(name)}
      onClose={onClose}
    >
      <TextField
        label="Name"
        value={typed}
        problem={problem}
        hint={isTaken ? "There is a script of this name already." : "The gateway keeps it."}
        onInput={setTyped}
      />
    </Question>
  );
}

export function TemplateDialog({
  commands,
  onChoose,
  onClose,
}: Closable & { commands: Command[]; onChoose: (command: Command) => void }) {
  const [query, setQuery] = useState("");
  const byName = commands.filter(({ name }) => matches(query, name));
  const byHelp = commands.filter(
    (command) =>
      !byName.includes(command) && matches(query, command.name, command.group, command.help),
  );
  const found = [...byName, ...byHelp];
  const takeFirst = (event: Event) => {
    event.preventDefault();
    if (found[0]) onChoose(found[0]);
  };
  return (
    <Dialog title="Insert a template" onClose={onClose}>
      <form class="template-search" onSubmit={takeFirst}>
        <SearchField label="Find a command" value={query} onInput={setQuery} />
      </form>
      <ul class="pick-list templates" aria-label="Templates">
        {found.length === 0 && <li class="heading">No command matches</li>}
        {found.map((command) => (
          <li key={command.name}>
            <button class="grow" onClick={() => onChoose(command)}>
              <code>{command.name}</code> <small class="muted">{command.group}</small>
              <div class="muted clipped">{command.help}</div>
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}

export function StandAloneDialog({ tester, onClose }: Closable & PanelProps) {
  const [keep, setKeep] = useState(false);
  const status = useReads(tester, ["ScriptStatus"]).value?.[0];
  const send = async () => {
    await changing(api.put(testerPath(tester, "/script"), { text: draft.text.value, keep }));
    announce("good", "The device runs the script by itself.");
  };
  return (
    <Question
      title="Run on the device alone"
      action="Send and start"
      onSubmit={send}
      onClose={onClose}
    >
      <p>
        The device stores the script and needs no PC for it. Such a script has no expectations, and
        no commands for the master.
      </p>
      {tester.connection && (
        <div>
          <Switch label="Also each time the board starts" on={keep} onChange={setKeep} />
        </div>
      )}
      {status?.Running && (
        <div class="row">
          <span class="grow">
            A stored script is at command {status.CommandIndex}, with{" "}
            {counted(Number(status.Failures), "failure")}.
          </span>
          <Button onClick={() => set(tester, "StopScript")}>Stop it</Button>
        </div>
      )}
    </Question>
  );
}
