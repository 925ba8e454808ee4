/** The traces that the gateway holds: starting, stopping, saving and closing them. */
import { CircleDot, Download, RotateCw, Square, X } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";

import { type Port, portPath } from "../api/bench";
import { api, withQuery } from "../api/client";
import { type Resource, useResource } from "../api/resource";
import { cyclePower } from "../port/device";
import { Button } from "../ui/button";
import { SelectField } from "../ui/fields";
import { saveFile } from "../ui/files";
import { type Trace, tracePath } from "./model";
import { TraceView } from "./view";

const REFRESH_MS = 250;
const FORMATS = [
  ["pcapng", "pcapng"],
  ["vcd", "VCD"],
  ["txt", "Text"],
] as const;

/** Oldest first, and kept up to date while one is running. */
export function useTraces(): Resource<Trace[]> {
  const [everyMs, setEveryMs] = useState<number>();
  const traces = useResource<Trace[]>("/api/traces", { everyMs });
  const isRunning = traces.value?.some((trace) => trace.running);
  useEffect(() => setEveryMs(isRunning ? REFRESH_MS : undefined), [isRunning]);
  return { ...traces, value: traces.value?.toSorted((a, b) => a.id - b.id) };
}

export function RecordButtons({ port, onStart }: { port: Port; onStart: (trace: Trace) => void }) {
  const record = async () => onStart(await api.post<Trace>(portPath(port, "/traces")));
  return (
    <div class="row">
      <Button kind="primary" icon={CircleDot} onClick={record}>
        Record
      </Button>
      <Button
        icon={RotateCw}
        label="Cycles the port's power"
        onClick={() => record().then(() => cyclePower(port))}
      >
        Record a startup
      </Button>
    </div>
  );
}

export function HeldTrace(props: { trace: Trace; onChange: () => void; onClose: () => void }) {
  const { trace } = props;
  const [format, setFormat] = useState<string>(FORMATS[0][0]);
  const save = async () =>
    saveFile(
      `${trace.name}.${format}`,
      await api.file(withQuery(tracePath(trace, "/file"), { format })),
    );
  const actions = (
    <>
      {trace.running && (
        <Button
          icon={Square}
          onClick={() => api.post(tracePath(trace, "/stop")).then(props.onChange)}
        >
          Stop
        </Button>
      )}
      {!trace.running && trace.port && (
        <>
          <SelectField
            bare
            label="File format"
            value={format}
            choices={FORMATS}
            onChange={setFormat}
          />
          <Button icon={Download} onClick={save}>
            Save
          </Button>
        </>
      )}
      <Button
        icon={X}
        kind="quiet"
        label="Close the trace"
        onClick={() => api.delete(tracePath(trace)).then(props.onClose)}
      />
    </>
  );
  return <TraceView key={trace.id} trace={trace} actions={actions} />;
}
