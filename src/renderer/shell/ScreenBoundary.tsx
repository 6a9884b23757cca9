import { TriangleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { messageOf } from "#core/errors.ts";
import { Button } from "../controls/Button.tsx";
import { Empty } from "../controls/Notice.tsx";

/** Keeps a fault in one screen from blanking the window. */
export class ScreenBoundary extends Component<{ children: ReactNode }, { fault: string | null }> {
  override state: { fault: string | null } = { fault: null };

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === null) return this.props.children;
    return (
      <Empty
        icon={TriangleAlert}
        title="This screen could not be drawn"
        actions={<Button onClick={() => location.reload()}>Reload the window</Button>}
      >
        Your work is saved, and a recording carries on for as long as Chestwave runs. The cause: {this.state.fault}
      </Empty>
    );
  }
}
