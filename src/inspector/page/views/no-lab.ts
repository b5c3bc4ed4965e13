/** "Be the scheduler", for a machine that the page cannot step. */
import { html } from "../dom.js";
import type { View } from "../stage.js";

export const noLabView: View = {
  id: "scheduler",
  title: "Be the scheduler",
  hint: () => "In a lab you switch a safeguard off, choose who takes each step, and try to wedge the kernel.",
  create: ({ opening }) => ({
    element: html(
      "div",
      { class: "panel empty" },
      html("p", {}, String(opening.lab)),
      html(
        "p",
        {},
        "Try ",
        html("code", {}, "handspread inspect lab-trylock"),
        ". Each safeguard has a lab: ",
        html("code", {}, "handspread list"),
        ".",
      ),
    ),
    draw() {},
  }),
};
