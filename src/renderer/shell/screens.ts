import {
  Activity,
  CircleDot,
  Columns3,
  FileText,
  FlaskConical,
  FolderOpen,
  type LucideIcon,
  Radar,
} from "lucide-react";
import type { ComponentType } from "react";
import { SCREEN_TITLES, type ScreenName } from "#shared/screens.ts";
import { CompareScreen } from "../compare/CompareScreen.tsx";
import { RecordScreen } from "../record/RecordScreen.tsx";
import { ReportScreen } from "../report/ReportScreen.tsx";
import { ReviewScreen } from "../review/ReviewScreen.tsx";
import { RigsScreen } from "../rigs/RigsScreen.tsx";
import { SimulateScreen } from "../simulate/SimulateScreen.tsx";
import { StudiesScreen } from "../studies/StudiesScreen.tsx";

const VIEWS: Record<ScreenName, { icon: LucideIcon; View: ComponentType }> = {
  studies: { icon: FolderOpen, View: StudiesScreen },
  record: { icon: CircleDot, View: RecordScreen },
  review: { icon: Activity, View: ReviewScreen },
  compare: { icon: Columns3, View: CompareScreen },
  report: { icon: FileText, View: ReportScreen },
  rigs: { icon: Radar, View: RigsScreen },
  simulate: { icon: FlaskConical, View: SimulateScreen },
};

export const SCREENS = Object.entries(SCREEN_TITLES).map(([name, title]) => ({
  name,
  title,
  ...VIEWS[name as ScreenName],
}));
