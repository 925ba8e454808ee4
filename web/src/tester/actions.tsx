/** What can be done to a test device as a whole: its settings, its nameplate and its clock. */
import { Clock, Download, FolderOpen, Pencil, RotateCcw } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

import { api, withQuery } from "../api/client";
import { replace } from "../shell/router";
import { Button } from "../ui/button";
import { type Choice, Form, Segments, TextField } from "../ui/fields";
import { FileButton, saveFile } from "../ui/files";
import { duration, parseInteger } from "../ui/format";
import { Dialog } from "../ui/layout";
import { announce, explain, Notice } from "../ui/messages";
import { changing, type PanelProps, set, type Tester, testerHref, testerPath } from "./model";

const MOST_ID = 127;
const MOST_NAME = 40;
const MOST_DESCRIPTION = 200;
const KINDS: Choice<string>[] = [
  ["device", "Device"],
  ["storage", "Data Storage"],
  ["list", "Index list"],
];

interface QuestionProps {
  title: string;
  action: string;
  disabled?: boolean;
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  children: ComponentChildren;
}

/** A dialog that closes once its work is done, and otherwise says why not. */
export function Question({ title, action, disabled, onSubmit, onClose, children }: QuestionProps) {
  const [problem, setProblem] = useState<string>();
  const submit = () => onSubmit().then(onClose, (failure: unknown) => setProblem(explain(failure)));
  return (
    <Dialog title={title} onClose={onClose}>
      <Form onSubmit={submit}>
        {children}
        {problem && <Notice tone="bad">{problem}</Notice>}
        <div class="row answers">
          <Button onClick={onClose}>Cancel</Button>
          <Button submits kind="primary" disabled={disabled}>
            {action}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}

type DialogProps = PanelProps & { onClose: () => void };

function SaveDialog({ tester, onClose }: DialogProps) {
  const [kind, setKind] = useState("device");
  const [remark, setRemark] = useState("");
  const hasRemark = kind !== "list";
  const save = async () => {
    const notice = hasRemark && remark ? remark : undefined;
    saveFile(
      `${tester.id}-${kind}.xml`,
      await api.file(withQuery(testerPath(tester, "/settings"), { kind, notice })),
    );
  };
  return (
    <Question title="Save settings" action="Save" onSubmit={save} onClose={onClose}>
      <div>
        <Segments label="Settings" value={kind} choices={KINDS} onChange={setKind} />
      </div>
      <TextField
        label="Remark"
        hint="The file keeps it, and it is shown when the file is loaded."
        disabled={!hasRemark}
        value={remark}
        onInput={setRemark}
      />
    </Question>
  );
}

function ResetDialog({ tester, onClose }: DialogProps) {
  const [scope, setScope] = useState("configuration");
  const isAll = scope === "all";
  const reset = () =>
    isAll ? changing(api.post(testerPath(tester, "/reset"))) : set(tester, "ResetConfiguration");
  return (
    <Question title="Reset the test device" action="Reset" onSubmit={reset} onClose={onClose}>
      <div>
        <Segments
          label="What to reset"
          value={scope}
          choices={[
            ["configuration", "Configuration"],
            ["all", "Everything"],
          ]}
          onChange={setScope}
        />
      </div>
      <p>
        It becomes the default device, with no indices and no faults. Its loads, panel, trace and
        stored script {isAll ? "are cleared too" : "stay"}.
      </p>
    </Question>
  );
}

function textProblem(text: string, most: number): string | undefined {
  if (!/^[ -~]*$/.test(text)) return "The device takes only ASCII";
  return text.length > most ? `At most ${most} characters` : undefined;
}

function RenameDialog({ tester, onClose }: DialogProps) {
  const [id, setId] = useState(String(tester.device));
  const [name, setName] = useState(tester.name);
  const [description, setDescription] = useState(tester.description ?? "");
  const device = parseInteger(id, MOST_ID);
  const problems = [
    textProblem(name, MOST_NAME),
    textProblem(description, MOST_DESCRIPTION),
    device ? undefined : `Enter 1 to ${MOST_ID}`,
  ];
  const rename = async () => {
    await changing(api.put(testerPath(tester, "/nameplate"), { device, name, description }));
    if (device !== tester.device)
      replace(testerHref({ id: `link-${Number(tester.connection)}-${Number(device)}` }));
  };
  return (
    <Question
      title="Rename"
      action="Rename"
      disabled={problems.some(Boolean)}
      onSubmit={rename}
      onClose={onClose}
    >
      <TextField label="Name" value={name} problem={problems[0]} onInput={setName} />
      <TextField
        label="Description"
        value={description}
        problem={problems[1]}
        onInput={setDescription}
      />
      <TextField label="ID on the chain" value={id} problem={problems[2]} onInput={setId} />
    </Question>
  );
}

async function loadSettings(tester: Tester, file: File): Promise<void> {
  const path = withQuery(testerPath(tester, "/settings"), { name: file.name });
  const { notice } = await changing(api.put<{ notice: string }>(path, file));
  announce(notice ? "accent" : "good", `${file.name} is loaded${notice ? `: ${notice}` : "."}`);
}

interface Clocks {
  deviceMs: number;
  connectionMs: number;
}

async function synchronize(tester: Tester): Promise<void> {
  const before = await api.get<Clocks>(testerPath(tester, "/clock"));
  await changing(api.post(testerPath(tester, "/clock")));
  const aheadMs = before.deviceMs - before.connectionMs;
  announce(
    "good",
    `The clock is set. It was ${duration(Math.abs(aheadMs) / 1000)} ${aheadMs < 0 ? "behind" : "ahead"}.`,
  );
}

export function Actions({ tester }: PanelProps) {
  const [open, setOpen] = useState<"save" | "reset" | "rename">();
  const dialog = { tester, onClose: () => setOpen(undefined) };
  return (
    <>
      {tester.connection && (
        <>
          <Button icon={Pencil} onClick={() => setOpen("rename")}>
            Rename
          </Button>
          <Button icon={Clock} onClick={() => synchronize(tester)}>
            Sync clock
          </Button>
        </>
      )}
      <FileButton icon={FolderOpen} accept=".xml" onFile={(file) => loadSettings(tester, file)}>
        Load settings
      </FileButton>
      <Button icon={Download} onClick={() => setOpen("save")}>
        Save settings
      </Button>
      <Button icon={RotateCcw} onClick={() => setOpen("reset")}>
        Reset
      </Button>
      {open === "save" && <SaveDialog {...dialog} />}
      {open === "reset" && <ResetDialog {...dialog} />}
      {open === "rename" && <RenameDialog {...dialog} />}
    </>
  );
}
