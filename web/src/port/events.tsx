import { Zap } from "lucide-preact";
import { useState } from "preact/hooks";

import { isSamePort, portPath } from "../api/bench";
import { api } from "../api/client";
import { log } from "../api/live";
import { LogTable } from "../log/table";
import { Button } from "../ui/button";
import { type Choice, SelectField, TextField } from "../ui/fields";
import { count, hex, parseInteger } from "../ui/format";
import { Card } from "../ui/layout";
import type { PortTabProps } from "./tabs";

const OTHER = -1;
const MOST_CODE = 0xffff;
const TYPES: Choice<string>[] = [
  ["notification", "Notification"],
  ["warning", "Warning"],
  ["error", "Error"],
];

function Raise({ port, iodd }: PortTabProps) {
  const events = iodd?.events ?? [];
  const [chosen, setChosen] = useState<number>();
  const [codeText, setCodeText] = useState("0x1800");
  const [otherType, setOtherType] = useState("warning");
  const event = chosen === undefined ? events[0] : events.find(({ code }) => code === chosen);
  const code = event?.code ?? parseInteger(codeText, MOST_CODE);
  const type = event?.type?.toLowerCase() ?? otherType;
  const button = (mode: string, name: string) => (
    <Button
      icon={mode === "DISAPPEARS" ? undefined : Zap}
      disabled={code === undefined}
      onClick={() => api.post(portPath(port, "/events"), { code, type, mode })}
    >
      {name}
    </Button>
  );
  const choices = events.map(({ code, name }): Choice<number> => [code, `${hex(code, 4)} ${name}`]);
  return (
    <div class="card card-body inline-form">
      <SelectField
        label="Have the device raise"
        value={event?.code ?? OTHER}
        choices={[...choices, [OTHER, "Any code"]]}
        onChange={setChosen}
      />
      {!event && (
        <TextField
          mono
          label="Code"
          value={codeText}
          problem={code === undefined ? "Enter 0 to 0xFFFF" : undefined}
          onInput={setCodeText}
        />
      )}
      {!event && (
        <SelectField label="Type" value={otherType} choices={TYPES} onChange={setOtherType} />
      )}
      {type === "notification" ? (
        button("SINGLESHOT", "Raise")
      ) : (
        <>
          {button("APPEARS", "Raise")}
          {button("DISAPPEARS", "Clear")}
        </>
      )}
    </div>
  );
}

export function EventsTab(props: PortTabProps) {
  const { port } = props;
  const entries = log.value.filter(({ origin }) =>
    isSamePort({ master: origin.masterNumber, port: origin.portNumber }, port),
  );
  return (
    <>
      {port.kind && port.link && <Raise {...props} />}
      <Card flush title="Events and log of this port" note={count(entries.length)}>
        <LogTable label="Events" entries={entries} />
      </Card>
    </>
  );
}
