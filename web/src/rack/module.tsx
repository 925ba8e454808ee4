/** One module: what it is, its points and its settings. */
import { Lightbulb, PackagePlus, Pencil, Plug, Settings2, Trash2, Unplug } from "lucide-preact";
import { useState } from "preact/hooks";

import { api } from "../api/client";
import { masters } from "../api/live";
import { useResource } from "../api/resource";
import { deviceTitle, isEmpty, portHref, stateOf as portStateOf } from "../port/names";
import { Button } from "../ui/button";
import { unlessSent } from "../ui/edits";
import { Fields, Switch, TextField } from "../ui/fields";
import { sentence } from "../ui/format";
import { Badge, Card, Dialog, Facts } from "../ui/layout";
import { announce, explain, Notice } from "../ui/messages";
import { isBit, type Module, pathOf, type Point, type Setting, stateOf, typeTitle } from "./model";

interface DraftProps {
  label: string;
  value: string;
  bare?: boolean;
  hint?: string;
  disabled?: boolean;
  onCommit: (text: string) => Promise<unknown>;
}

/** Shows `value` until the user types. Enter commits, and Escape reverts. */
function Draft({ value, onCommit, ...field }: DraftProps) {
  const [draft, setDraft] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const type = (text?: string) => {
    setDraft(text);
    setProblem(undefined);
  };
  const commit = () => {
    onCommit((draft ?? value).trim()).then(
      () => {
        setDraft(unlessSent(draft));
        setProblem(undefined);
      },
      (failure: unknown) => setProblem(explain(failure)),
    );
  };
  return (
    <TextField
      {...field}
      value={draft ?? value}
      problem={problem}
      onInput={type}
      onEnter={commit}
      onEscape={draft === undefined ? undefined : () => type(undefined)}
    />
  );
}

async function putNumber(path: string, text: string, { min, max }: Point | Setting): Promise<void> {
  const value = text ? Number(text) : NaN;
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new Error(`Give a whole number from ${min} to ${max}`);
  }
  await api.put(path, { value });
}

function PointControl({ module, point }: { module: Module; point: Point }) {
  const drives = !point.output && module.simulated?.wired === false;
  const settable = point.output ? module.holder === null : drives;
  const path = pathOf(module, point.output ? "points" : "terminals", point.name);
  const value = drives ? (point.terminal ?? 0) : point.value;
  if (!settable) {
    const isLit = isBit(point) && value !== 0 && module.status === "good";
    return (
      <span class={`rack-reading numeric ${module.status === "good" ? "" : "muted"}`}>
        {isBit(point) && <i class={isLit ? "on" : ""} />}
        {value}
      </span>
    );
  }
  if (isBit(point)) {
    const set = (on: boolean) => api.put(path, { value: on });
    return <Switch bare label={point.name} on={value !== 0} onChange={set} />;
  }
  const commit = (text: string) => putNumber(path, text, point);
  return <Draft bare label={point.name} value={String(value)} onCommit={commit} />;
}

function Points({ module, output }: { module: Module; output: boolean }) {
  const title = output ? "Outputs" : "Inputs";
  return (
    <table class={`rack-points ${output ? "out" : "in"}`} aria-label={title}>
      <thead>
        <tr>
          <th scope="col">{title}</th>
          <th scope="col">Value</th>
          <th scope="col">Register</th>
        </tr>
      </thead>
      <tbody>
        {module.points
          .filter((point) => point.output === output)
          .map((point) => (
            <tr key={point.name}>
              <th scope="row">{point.name}</th>
              <td>
                <PointControl module={module} point={point} />
              </td>
              <td class="mono muted">{point.register}</td>
            </tr>
          ))}
      </tbody>
    </table>
  );
}

function Ports({ master }: { master: number }) {
  const ports = masters.value?.find((each) => each.master === master)?.ports ?? [];
  return (
    <ul class="rack-ports" aria-label="Ports">
      {ports.map(({ info: { value: port } }) => {
        const [state, tone] = portStateOf(port);
        return (
          <li key={port.port}>
            <a href={portHref(port)}>Port {port.port}</a>
            <span class="grow clipped">{!isEmpty(port) && deviceTitle(port)}</span>
            <Badge tone={tone}>{state}</Badge>
          </li>
        );
      })}
    </ul>
  );
}

interface DialogProps {
  module: Module;
  onClose: () => void;
}

function RenameDialog({ module, onClose }: DialogProps) {
  const rename = (name: string) => api.put(pathOf(module, "name"), { name }).then(onClose);
  const hint = "Enter renames it. Its registers stay; its MQTT topics follow the name.";
  return (
    <Dialog title={`Rename ${module.name}`} onClose={onClose}>
      <Draft label="Name" value={module.name} hint={hint} onCommit={rename} />
    </Dialog>
  );
}

function SettingsDialog({ module, onClose }: DialogProps) {
  const { value, problem, reload } = useResource<Setting[]>(pathOf(module, "settings"));
  const store = async (setting: Setting, text: string) => {
    await putNumber(pathOf(module, "settings", setting.name), text, setting);
    reload();
  };
  return (
    <Dialog title={`Settings of ${module.name}`} onClose={onClose}>
      <p class="muted">
        Enter stores a setting. They stay with the name, and pass to a new module.
      </p>
      {problem && <Notice tone="bad">{problem}</Notice>}
      <Fields>
        {value?.map((setting) => (
          <Draft
            key={setting.name}
            label={setting.name}
            value={String(setting.value)}
            onCommit={(text) => store(setting, text)}
          />
        ))}
      </Fields>
      <div class="row">
        <Button onClick={onClose}>Close</Button>
      </div>
    </Dialog>
  );
}

export function plug(module: Module, plugged: boolean): Promise<unknown> {
  return api.put(pathOf(module, "plugged"), { plugged });
}

export function replace(module: Module): Promise<unknown> {
  return api.post(pathOf(module, "replacement"));
}

function Handling({ module }: { module: Module }) {
  const { simulated } = module;
  const blink = async () => {
    await api.post(pathOf(module, "blink"));
    announce("good", `${module.name} blinks for 5 s.`);
  };
  return (
    <div class="row">
      <Button icon={Lightbulb} disabled={module.status !== "good"} onClick={blink}>
        Blink
      </Button>
      {simulated && (
        <Button
          icon={simulated.plugged ? Unplug : Plug}
          onClick={() => plug(module, !simulated.plugged)}
        >
          {simulated.plugged ? "Pull" : "Plug back in"}
        </Button>
      )}
      {simulated?.plugged === false && (
        <Button icon={PackagePlus} onClick={() => replace(module)}>
          Plug in a new one
        </Button>
      )}
      {module.status === "removed" && !simulated?.wired && (
        <Button kind="danger" icon={Trash2} onClick={() => api.delete(pathOf(module))}>
          Forget
        </Button>
      )}
    </div>
  );
}

export function ModuleCard({ module }: { module: Module }) {
  const [dialog, setDialog] = useState<"rename" | "settings">();
  const close = () => setDialog(undefined);
  const [state, tone] = stateOf(module);
  const actions = (
    <>
      <Button kind="quiet" icon={Pencil} onClick={() => setDialog("rename")}>
        Rename
      </Button>
      <Button kind="quiet" icon={Settings2} onClick={() => setDialog("settings")}>
        Settings
      </Button>
    </>
  );
  return (
    <Card title={module.name} note={<Badge tone={tone}>{state}</Badge>} actions={actions}>
      <Facts
        across
        facts={[
          ["Type", typeTitle(module.type)],
          ["Serial number", module.serial],
          ["MAC ID", module.mac || "none"],
          ["Place", module.place],
        ]}
      />
      <Handling module={module} />
      {module.holder && (
        <Notice tone="neutral">{sentence(`${module.holder} holds its outputs`)}</Notice>
      )}
      {module.points.length > 0 && (
        <div class="rack-sides">
          <Points module={module} output={false} />
          <Points module={module} output />
        </div>
      )}
      {module.master !== null && <Ports master={module.master} />}
      {module.channels.length > 0 && <pre>{module.channels.join("\n")}</pre>}
      {dialog === "rename" && <RenameDialog module={module} onClose={close} />}
      {dialog === "settings" && <SettingsDialog module={module} onClose={close} />}
    </Card>
  );
}
