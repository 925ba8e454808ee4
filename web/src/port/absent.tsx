import { Plug, Unplug } from "lucide-preact";

import { type Port, portPath } from "../api/bench";
import { api, withQuery } from "../api/client";
import { kinds } from "../api/live";
import { choiceOf, useLibrary } from "../library/select";
import { Button } from "../ui/button";
import { DropZone } from "../ui/files";
import { Card, Empty } from "../ui/layout";
import { IODD_FILES, plugIodd } from "./device";
import { isEmpty, kindTitle } from "./names";

const REASONS: Partial<Record<Port["state"], string>> = {
  DEACTIVATED: "The port is deactivated. Choose another mode under Configuration.",
  POWER_OFF: "The port's power is off.",
  PORT_DIAG: "The device has failed the port's validation, so it has no process data.",
  PREOPERATE: "The device is starting.",
  DI: "The port is a digital input, and does not speak IO-Link.",
  DO: "The port is a digital output, and does not speak IO-Link.",
};

function FromLibrary({ port }: { port: Port }) {
  const uploads = useLibrary().value?.filter((entry) => entry.uploaded) ?? [];
  if (uploads.length === 0) return null;
  return (
    <Card title="Or take one that is in the library">
      <div class="row">
        {uploads.map((entry) => (
          <Button
            icon={Plug}
            label={entry.vendorName}
            onClick={() =>
              api.post(withQuery(portPath(port, "/simulation"), { ...choiceOf(entry) }))
            }
          >
            {entry.deviceName || `Device ${entry.deviceId}`}
          </Button>
        ))}
      </div>
    </Card>
  );
}

/** In place of what needs a device that communicates. */
export function NoDevice({ port }: { port: Port }) {
  if (!isEmpty(port) || port.remote) {
    return (
      <Empty icon={Unplug} title="No communication">
        {REASONS[port.state] ?? "No device answers."}
      </Empty>
    );
  }
  return (
    <>
      <DropZone
        title="Drop an IODD or its zip"
        hint="The device that it describes goes live on this port."
        accept={IODD_FILES}
        onFile={(file) => plugIodd(port, file)}
      >
        {kinds.value
          .filter((kind) => kind !== "simulated")
          .map((kind) => (
            <Button
              key={kind}
              icon={Plug}
              onClick={() => api.put(portPath(port, "/device"), { kind })}
            >
              {kindTitle(kind)}
            </Button>
          ))}
      </DropZone>
      <FromLibrary port={port} />
    </>
  );
}
