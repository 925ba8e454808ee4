import "./files.css";

import { LoaderCircle, type LucideIcon, Upload } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";

import { Button } from "./button";
import { attempt } from "./messages";

/** A rejection is shown as a refusal. */
type FileHandler = (file: File) => Promise<unknown>;

function useFiles(onFile: FileHandler, many = false) {
  const [busy, setBusy] = useState(false);
  const take = async (list: FileList | null | undefined) => {
    const files = [...(list ?? [])];
    if (files.length > 1 && !many) {
      await attempt(Promise.reject(new Error("Drop one file at a time here.")));
      return;
    }
    setBusy(true);
    for (const file of files) await attempt(onFile(file));
    setBusy(false);
  };
  return { busy, take };
}

/** Attributes that make any element take dropped files, and show that it does. */
export function useDrop(onFile: FileHandler, many = false) {
  const [over, setOver] = useState(false);
  const { busy, take } = useFiles(onFile, many);
  return {
    "data-drop": over ? "over" : "",
    "aria-busy": busy,
    onDragOver: (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      setOver(true);
    },
    onDragLeave: () => setOver(false),
    onDrop: (event: DragEvent) => {
      event.preventDefault();
      event.stopPropagation();
      setOver(false);
      void take(event.dataTransfer?.files);
    },
  };
}

/** Otherwise the browser leaves the workbench to show a file that missed its target. */
export function ignoreStrayDrops(): void {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = "none";
  });
}

interface FileButtonProps {
  /** Such as ".xml,.zip". */
  accept?: string;
  many?: boolean;
  onFile: FileHandler;
  icon?: LucideIcon;
  primary?: boolean;
  children: ComponentChildren;
}

export function FileButton({ accept, many, onFile, icon, primary, children }: FileButtonProps) {
  const input = useRef<HTMLInputElement>(null);
  const { busy, take } = useFiles(onFile, many);
  const change = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    void take(currentTarget.files);
    currentTarget.value = "";
  };
  return (
    <>
      <Button
        icon={busy ? LoaderCircle : (icon ?? Upload)}
        kind={primary ? "primary" : "plain"}
        onClick={() => input.current?.click()}
      >
        {children}
      </Button>
      <input ref={input} type="file" accept={accept} multiple={many} hidden onChange={change} />
    </>
  );
}

interface DropZoneProps extends Pick<FileButtonProps, "accept" | "many" | "onFile"> {
  title: string;
  hint: string;
  /** Other ways to the same end, beside the button. */
  children?: ComponentChildren;
}

export function DropZone({ title, hint, children, ...files }: DropZoneProps) {
  const drop = useDrop(files.onFile, files.many);
  return (
    <div class="drop-zone empty" role="group" aria-label={title} {...drop}>
      {drop["aria-busy"] ? <LoaderCircle /> : <Upload />}
      <strong>{title}</strong>
      <div class="muted">{hint}</div>
      <div class="row">
        <FileButton {...files} primary>
          Choose a file
        </FileButton>
        {children}
      </div>
    </div>
  );
}

export function saveFile(name: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href));
}
