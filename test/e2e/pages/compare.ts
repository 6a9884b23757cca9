import type { Locator } from "@playwright/test";
import type { App } from "../app.ts";
import { chooseMethods } from "./method-list.ts";

export class ComparePage {
  readonly #app: App;

  constructor(app: App) {
    this.#app = app;
  }

  panel(name: string) {
    return this.#app.page.getByRole("region", { name, exact: true });
  }

  async open(part: "Localizers" | "Estimators" | "Sleep position") {
    await this.#app.goTo("Compare");
    await this.#app.page
      .getByRole("navigation", { name: "What to compare" })
      .getByRole("button", { name: part })
      .click();
  }

  async choose(method: string) {
    await this.#app.page.getByRole("complementary").getByRole("button", { name: "Choose…" }).click();
    await chooseMethods(this.#app, [method], "compare-choose");
  }

  save(panel: Locator, what: string, format: "SVG" | "PNG" | "PDF") {
    return this.#app.download(async () => {
      await panel.getByRole("button", { name: what }).first().click();
      await this.#app.page.locator(".menu:popover-open").getByRole("button", { name: format }).click();
    });
  }

  async train(name: string) {
    await this.#app.page.getByLabel("Model's name").fill(name);
    await this.#app.page.getByRole("button", { name: "Train", exact: true }).click();
  }

  async apply(model: string) {
    await this.panel(`Model ${model}`).getByRole("button", { name: "Apply to this trial" }).click();
  }
}
