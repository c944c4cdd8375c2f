import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { renderReport } from "../../writers/report/index.js";
import { HOSTILE, JOBS, reported, reportSaying } from "../report/support.js";
import { fileWith } from "../support/files.js";

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
if (!executablePath) throw new Error("Install Debian's chromium, or set CHROMIUM to a browser's path.");
const browser = await chromium.launch({
  executablePath,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
afterAll(() => browser.close());

/** Loads a file with its content policy off, so that the policy cannot hide a request or a script. */
async function opened(path, options) {
  const page = await browser.newPage({ bypassCSP: true, offline: true, ...options });
  const [url, faults] = [pathToFileURL(path).href, []];
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  for (const event of ["console", "pageerror", "dialog"])
    page.on(event, (what) => faults.push(`${event}: ${what.text?.() ?? what}`));
  await page.goto(url);
  return { page, faults };
}

/** In the page: labels that leave the screen or run into a neighbor. */
function badLabels() {
  return [...document.querySelectorAll("svg.plot")].flatMap((plot) => {
    const labels = [...plot.querySelectorAll("text")]
      .map((text) => [text.textContent, text.getBoundingClientRect()])
      .filter(([, box]) => box.width > 0);
    const overlap = (a, b) =>
      a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
    return labels
      .filter(
        ([, box], i) =>
          box.left < 0 || box.right > innerWidth || labels.slice(0, i).some(([, other]) => overlap(box, other)),
      )
      .map(([text]) => `${text} in ${plot.getAttribute("aria-label")}`);
  });
}

test.each(Object.keys(JOBS))(
  "%s: the page loads with no error or request, and fits a desktop and a phone",
  async (name) => {
    const { folder } = await reported(JOBS[name]);
    for (const [width, colorScheme, background] of [
      [1280, "light", "rgb(255, 255, 255)"],
      [375, "dark", "rgb(20, 24, 29)"],
    ]) {
      const { page, faults } = await opened(join(folder, "report.html"), {
        viewport: { width, height: 800 },
        colorScheme,
      });
      const look = await page.evaluate(() => [
        document.documentElement.scrollWidth,
        getComputedStyle(document.body).backgroundColor,
      ]);
      expect(look).toEqual([width, background]);
      expect(await page.locator("svg.plot").count()).toBeGreaterThan(1);
      expect([...faults, ...(await page.evaluate(badLabels))]).toEqual([]);
      await page.close();
    }
  },
);

test("text stays text", async () => {
  const { page, faults } = await opened(fileWith(renderReport(reportSaying(HOSTILE), "html"), "report.html"));
  for (const place of ["h1", "h2", ".warning", "th", "td", "pre", "figcaption", ".legend"]) {
    expect(await page.locator(place).first().textContent(), place).toBe(HOSTILE);
  }
  expect([faults, await page.locator("script, img").count()]).toEqual([[], 0]);
});
