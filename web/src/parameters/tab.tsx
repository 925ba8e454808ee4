import "./tab.css";

import { signal } from "@preact/signals";
import { RefreshCw, SearchX } from "lucide-preact";
import { useState } from "preact/hooks";

import type { Port } from "../api/bench";
import type { Condition, Iodd, Role } from "../api/iodd";
import { session } from "../api/live";
import { NoDevice } from "../port/absent";
import { language } from "../port/device";
import type { PortTabProps } from "../port/tabs";
import { Button } from "../ui/button";
import { type Choice, SearchField, Segments, SelectField } from "../ui/fields";
import { Card, Empty } from "../ui/layout";
import { announce, Notice } from "../ui/messages";
import { preference } from "../ui/preference";
import { DirectAccess } from "./direct";
import { allVariables, type Group, isGroup, roleSections, rowsOf, searched } from "./menus";
import { useReading } from "./reading";
import { type Access, Members } from "./rows";
import { ParameterStore } from "./store";

const DIRECT = "Direct access";
const ROLES: Choice<Role>[] = [
  ["observer", "Observer"],
  ["maintenance", "Maintenance"],
  ["specialist", "Specialist"],
];

const chosenRole = preference("role", "specialist");

/** It stays from port to port, and while a device restarts. */
const chosenSection = signal("Parameters");

function languageName(code: string): string {
  try {
    return new Intl.DisplayNames([code], { type: "language" }).of(code) ?? code;
  } catch {
    return code;
  }
}

function holds(port: Port, { index, subindex, value }: Condition): boolean {
  const values = port.conditions.find((condition) => condition.index === index)?.values;
  return values?.find((item) => item.subindex === subindex)?.raw === value;
}

interface OutlineProps {
  sections: Group[];
  current: Group | undefined;
  onChoose: (title: string) => void;
}

function Outline({ sections, current, onChoose }: OutlineProps) {
  const reveal = (position: number) =>
    document
      .querySelectorAll(".parameters > .parameter-group")
      .item(position)
      .scrollIntoView({ block: "start" });
  return (
    <nav class="outline" aria-label="Menus">
      {sections.map((section) => (
        <>
          <button aria-current={section === current} onClick={() => onChoose(section.title)}>
            {section.title}
          </button>
          {section === current &&
            section.members.filter(isGroup).map((group, position) => (
              <button class="inner clipped" title={group.title} onClick={() => reveal(position)}>
                {group.title}
              </button>
            ))}
        </>
      ))}
    </nav>
  );
}

function Menus({ port, iodd }: { port: Port; iodd: Iodd }) {
  const [store] = useState(() => new ParameterStore(port));

  const [query, setQuery] = useState("");
  const [rounds, setRounds] = useState(0);
  const role = ROLES.find(([id]) => id === chosenRole.value)?.[0] ?? "specialist";
  const holdsNow = (condition: Condition) => holds(port, condition);
  const menus = roleSections(iodd, role, holdsNow);
  const extras =
    role === "specialist" ? [allVariables(iodd, holdsNow), { title: DIRECT, members: [] }] : [];
  const sections = [...menus, ...extras];
  const section = sections.find(({ title }) => title === chosenSection.value) ?? sections[0];
  const shown = query ? searched({ title: "Matches", members: menus }, query) : section;
  const list = useReading(
    store,
    shown ? rowsOf(shown) : [],
    `${rounds} ${session.value} ${port.state}`,
  );

  const readAgain = () => setRounds((count) => count + 1);
  const access: Access = {
    store,
    write: async ({ variable, item, access, button }, text) => {
      await store.write(variable.index, item.subindex, text);
      if (variable.access !== "wo" && access !== "wo") await store.read(variable.index);
      if (!button) announce("good", `${item.name} is written.`);
      // A device may have changed others, whether or not its IODD says so.
      readAgain();
    },
  };
  const choose = (title: string) => {
    chosenSection.value = title;
    setQuery("");
  };
  return (
    <>
      <div class="row">
        <SearchField label="Find a parameter" value={query} onInput={setQuery} />
        <span class="grow" />
        <Segments
          label="Role"
          value={role}
          choices={ROLES}
          onChange={(value) => (chosenRole.value = value)}
        />
        {iodd.languages.length > 1 && (
          <SelectField
            bare
            label="Language"
            value={iodd.language}
            choices={iodd.languages.map((code) => [code, languageName(code)])}
            onChange={(code) => (language.value = code)}
          />
        )}
        <Button icon={RefreshCw} onClick={readAgain}>
          Read again
        </Button>
      </div>
      <div class="menus">
        <Outline sections={sections} current={query ? undefined : section} onChoose={choose} />
        {shown?.title === DIRECT ? (
          <DirectAccess port={port} />
        ) : (
          <Card flush title={shown?.title ?? "Parameters"}>
            <div key={shown?.title} ref={list} class="parameters" lang={iodd.language}>
              {shown?.members.length ? (
                <Members group={shown} access={access} />
              ) : (
                <Empty icon={SearchX} title="No such parameter for this role" />
              )}
            </div>
          </Card>
        )}
      </div>
    </>
  );
}

export function ParametersTab({ port, iodd }: PortTabProps) {
  if (!port.link) return <NoDevice port={port} />;
  if (port.iodd) return iodd && <Menus port={port} iodd={iodd} />;
  return (
    <>
      <Notice tone="accent">
        There is no IODD for this device. Add it under IODDs to see its parameters by name.
      </Notice>
      <DirectAccess port={port} />
    </>
  );
}
