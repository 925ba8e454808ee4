import { useState } from "preact/hooks";

import { type Configuration, type Port, portPath, restPortPath } from "../api/bench";
import { api } from "../api/client";
import { useResource } from "../api/resource";
import { Button } from "../ui/button";
import { withoutSent } from "../ui/edits";
import { type Choice, Fields, Form, SelectField, TextField } from "../ui/fields";
import { count, duration, hex, parseInteger } from "../ui/format";
import { Card, Facts } from "../ui/layout";
import { announce } from "../ui/messages";
import { DataStorage } from "./data-storage";
import { IqLine } from "./iq-line";
import type { PortTabProps } from "./tabs";

const MODES: Choice<string>[] = [
  ["IOLINK_AUTOSTART", "IO-Link, any device"],
  ["IOLINK_MANUAL", "IO-Link, with validation"],
  ["DIGITAL_INPUT", "Digital input"],
  ["DIGITAL_OUTPUT", "Digital output"],
  ["DEACTIVATED", "Deactivated"],
];

const NO_CHECK = "NO_DEVICE_CHECK";
const VALIDATIONS: Choice<string>[] = [
  [NO_CHECK, "No check"],
  ["TYPE_COMPATIBLE_DEVICE_V1.0", "Compatible device, V1.0"],
  ["TYPE_COMPATIBLE_DEVICE_V1.1", "Compatible device, V1.1"],
  ["TYPE_COMPATIBLE_DEVICE_V1.1_BACKUP_AND_RESTORE", "Backup and restore"],
  ["TYPE_COMPATIBLE_DEVICE_V1.1_RESTORE", "Restore only"],
];

const CYCLE_MS = { least: 0.4, most: 132.8 };
const MOST_VENDOR_ID = 0xffff;
const MOST_DEVICE_ID = 0xffffff;
const COUNTERS_MS = 500;

/** Where the port expects no device yet, the one that is there is proposed. */
function formOf({ configuration, link }: Port) {
  const vendorId = configuration.vendorId ?? link?.vendorId;
  const deviceId = configuration.deviceId ?? link?.deviceId;
  return {
    mode: configuration.mode,
    validation: configuration.validationAndBackup ?? NO_CHECK,
    cycle: String(configuration.cycleTime?.value ?? 0).replace(/^0$/, ""),
    vendorId: vendorId ? hex(vendorId, 4) : "",
    deviceId: deviceId ? hex(deviceId, 6) : "",
    alias: configuration.deviceAlias,
  };
}

function PortSettings({ port }: { port: Port }) {
  const [edits, setEdits] = useState<Partial<ReturnType<typeof formOf>>>({});
  const form = { ...formOf(port), ...edits };
  const bind = (name: keyof typeof form) => {
    const change = (value: string) => setEdits({ ...edits, [name]: value });
    return { value: form[name], onInput: change, onChange: change };
  };

  const isIoLink = form.mode.startsWith("IOLINK");
  const isManual = form.mode === "IOLINK_MANUAL";
  const checksIds = isManual && form.validation !== NO_CHECK;
  const cycle = Number(form.cycle.replace(",", "."));
  const vendorId = parseInteger(form.vendorId, MOST_VENDOR_ID);
  const deviceId = parseInteger(form.deviceId, MOST_DEVICE_ID);
  const isGoodCycle = cycle === 0 || (cycle >= CYCLE_MS.least && cycle <= CYCLE_MS.most);
  const problems = {
    cycle:
      isIoLink && !isGoodCycle
        ? `Enter ${CYCLE_MS.least} to ${CYCLE_MS.most} ms, or nothing`
        : undefined,
    vendorId: checksIds && !vendorId ? "Enter 1 to 0xFFFF" : undefined,
    deviceId: checksIds && !deviceId ? "Enter 1 to 0xFFFFFF" : undefined,
  };

  const apply = async () => {
    const configuration: Partial<Configuration> = {
      mode: form.mode,
      deviceAlias: form.alias,
      ...(isIoLink && { cycleTime: { value: cycle, unit: "ms" } }),
      ...(isManual && { validationAndBackup: form.validation }),
      ...(checksIds && { vendorId, deviceId }),
    };
    await api.post(restPortPath(port, "/configuration"), configuration);
    setEdits(withoutSent(edits));
    announce("good", "The port is configured.");
  };
  const isEdited = JSON.stringify(form) !== JSON.stringify(formOf(port));
  const fastest =
    port.link && `The device's fastest is ${duration(port.link.minCycleTimeUs / 1e6)}`;
  return (
    <Card title="Port">
      <Form onSubmit={apply}>
        <Fields>
          <SelectField label="Mode" choices={MODES} {...bind("mode")} />
          <TextField label="Alias" hint="Its name in REST and MQTT" {...bind("alias")} />
          {isIoLink && (
            <TextField
              label="Cycle time"
              unit="ms"
              placeholder="As fast as possible"
              hint={fastest ?? undefined}
              problem={problems.cycle}
              {...bind("cycle")}
            />
          )}
          {isManual && (
            <SelectField
              label="Validation and backup"
              choices={VALIDATIONS}
              {...bind("validation")}
            />
          )}
          {checksIds && (
            <TextField mono label="Vendor ID" problem={problems.vendorId} {...bind("vendorId")} />
          )}
          {checksIds && (
            <TextField mono label="Device ID" problem={problems.deviceId} {...bind("deviceId")} />
          )}
        </Fields>
        <div class="row">
          <Button
            submits
            kind="primary"
            disabled={!isEdited || Object.values(problems).some(Boolean)}
          >
            Apply
          </Button>
          <Button disabled={!isEdited} onClick={() => setEdits({})}>
            Revert
          </Button>
          <small class="muted grow">
            All but a new alias restarts the port, and clears its Data Storage.
          </small>
        </div>
      </Form>
    </Card>
  );
}

function Counters({ port }: { port: Port }) {
  const { counters } = useResource<Port>(portPath(port), { everyMs: COUNTERS_MS }).value ?? port;
  return (
    <Card title="Communication">
      <Facts
        across
        facts={[
          ["M-sequences", count(counters.cycles)],
          ["Retries", count(counters.retries)],
          ["Times lost", count(counters.losses)],
        ]}
      />
    </Card>
  );
}

export function ConfigurationTab({ port, live, iodd }: PortTabProps) {
  return (
    <div class="columns">
      <div class="stack">
        <PortSettings port={port} />
        {!port.remote && port.kind !== "serial" && <IqLine port={port} live={live} />}
        <Counters port={port} />
      </div>
      <DataStorage port={port} iodd={iodd} />
    </div>
  );
}
