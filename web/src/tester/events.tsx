import { ListPlus, Send, X } from "lucide-preact";
import { useState } from "preact/hooks";

import { LogTable } from "../log/table";
import { Button } from "../ui/button";
import { Switch } from "../ui/fields";
import { counted, hex } from "../ui/format";
import { Card } from "../ui/layout";
import { type Column, Table } from "../ui/table";
import { CallForm, conditionFields, COUNT_LOOK, Group } from "./form";
import { Loaded } from "./loaded";
import {
  call,
  type Call,
  inTurn,
  functionNamed,
  type PanelProps,
  portOf,
  useReads,
  type Values,
} from "./model";
import { entriesOf } from "./observer";

/** It is in the list beside the panel, and would crowd the others out. */
const PORT_STATUS_CHANGED = 0xff26;
const USUAL_EVENT = {
  Code: "0x1800",
  Type: "Warning",
  Mode: "Appears",
  Instance: "Application",
  Source: "Device",
};

function Queue({
  tester,
  queue,
  onChange,
}: PanelProps & { queue: Values[]; onChange: (queue: Values[]) => void }) {
  const send = () =>
    inTurn(tester, () =>
      call(tester, [
        ...queue.map((values): Call => ({ set: "QueueEvent", values })),
        { set: "SendEvents" },
      ]),
    );
  const columns: Column<Values>[] = [
    { title: "Code", class: "mono", cell: ({ Code }) => hex(Number(Code), 4) },
    ...["Type", "Mode", "Instance", "Source"].map((title) => ({
      title,
      cell: (event: Values) => event[title],
    })),
    {
      title: "",
      width: 56,
      cell: (event) => (
        <Button
          icon={X}
          kind="quiet"
          label="Take off the queue"
          onClick={() => onChange(queue.filter((other) => other !== event))}
        />
      ),
    },
  ];
  const actions = (
    <>
      <Button kind="quiet" onClick={() => onChange([])}>
        Clear
      </Button>
      <Button icon={Send} kind="primary" label={functionNamed("SendEvents").help} onClick={send}>
        Send all
      </Button>
    </>
  );
  return (
    <Card flush title="Queue" note={counted(queue.length, "event")} actions={actions}>
      <Table label="Queue" columns={columns} rows={queue} />
    </Card>
  );
}

export function EventsPanel({ tester }: PanelProps) {
  const [queue, setQueue] = useState<Values[]>([]);
  const [waits, setWaits] = useState(false);
  const status = useReads(tester, ["Event"]);
  const pending = Number(status.value?.[0]?.Pending ?? 0);
  const port = portOf(tester)?.info.value;
  const enqueue = (values: Values | undefined) =>
    !waits && (
      <Button
        icon={ListPlus}
        disabled={!values}
        onClick={() => setQueue([...queue, { ...values }])}
      >
        Add to the queue
      </Button>
    );
  return (
    <Loaded from={status}>
      {() => (
        <>
          <Card
            flush
            title="Raise an event"
            note={pending > 0 && `${counted(pending, "event")} not yet confirmed`}
            actions={<Switch label="At a chosen message" on={waits} onChange={setWaits} />}
          >
            <CallForm
              tester={tester}
              function="Event"
              initial={USUAL_EVENT}
              action="Raise"
              extra={enqueue}
            >
              {(draft) => (
                <>
                  <Group>{Object.keys(USUAL_EVENT).map((name) => draft.field(name))}</Group>
                  {waits && (
                    <Group title="When">
                      {draft.field("Count", COUNT_LOOK)}
                      {conditionFields("Event", draft)}
                    </Group>
                  )}
                </>
              )}
            </CallForm>
          </Card>
          {queue.length > 0 && <Queue tester={tester} queue={queue} onChange={setQueue} />}
          {port && (
            <Card flush title="Events at the master">
              <LogTable
                label="Events at the master"
                entries={entriesOf(port).filter(
                  ({ message }) =>
                    message.code !== undefined && message.code !== PORT_STATUS_CHANGED,
                )}
              />
            </Card>
          )}
        </>
      )}
    </Loaded>
  );
}
