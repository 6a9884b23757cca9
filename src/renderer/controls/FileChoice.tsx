import { FileUp } from "lucide-react";
import type { JSX } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { host } from "../host/host.ts";
import { attempt } from "../shell/toasts.tsx";
import { Button } from "./Button.tsx";

interface Props {
  label: string;
  /** What stands in place of a file's name until one is chosen. */
  empty?: string;
  path: string | undefined;
  onChange: (path: string) => void;
}

export function FileChoice({ label, empty, path, onChange }: Props): JSX.Element {
  const choose = async (): Promise<void> => {
    const [chosen] = await host.choosePaths("files");
    if (chosen) onChange(chosen);
  };
  return (
    <div className="row">
      <Button icon={FileUp} onClick={() => attempt(choose)}>
        {label}
      </Button>
      <span className={path ? "truncate" : "truncate muted"}>{path ? fileNameOf(path) : empty}</span>
    </div>
  );
}
