import { signal } from "@preact/signals";

import { ports } from "../api/live";
import { type Resource, useResource } from "../api/resource";
import { type Choice, SelectField } from "../ui/fields";

/** How a query names an IODD of the library. */
export interface IoddChoice {
  vendorId: number;
  deviceId: number;
  revision: string;
}

export interface LibraryEntry extends IoddChoice {
  vendorName: string;
  deviceName: string;
  documentVersion: string;
  releaseDate: string;
  /** Otherwise it belongs to the bench file or a port, and cannot be removed. */
  uploaded: boolean;
}

export const libraryChanges = signal(0);

export function useLibrary(): Resource<LibraryEntry[]> {
  const devices = new Set(ports.value.map((port) => port.info.value.iodd?.deviceId));
  return useResource("/api/iodds", { version: [libraryChanges.value, ...devices].join() });
}

export function choiceOf({ vendorId, deviceId, revision }: IoddChoice): IoddChoice {
  return { vendorId, deviceId, revision };
}

interface IoddSelectProps {
  label: string;
  /** What choosing none is called. */
  none: string;
  disabled?: boolean;
  value: IoddChoice | undefined;
  onChange: (value: IoddChoice | undefined) => void;
}

export function IoddSelect({ label, none, disabled, value, onChange }: IoddSelectProps) {
  const library = useLibrary();
  const entries = library.value ?? [];
  const keyOf = (choice?: IoddChoice) => (choice ? JSON.stringify(choiceOf(choice)) : "");
  const choices = entries.map((entry): Choice<string> => [
    keyOf(entry),
    `${entry.vendorName}: ${entry.deviceName}`,
  ]);
  return (
    <SelectField
      label={label}
      disabled={disabled}
      problem={library.problem}
      value={keyOf(value)}
      choices={[["", none], ...choices]}
      onChange={(key) => onChange(entries.map(choiceOf).find((choice) => keyOf(choice) === key))}
    />
  );
}
