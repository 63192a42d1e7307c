// Numbers, times and names as people read them.

export const number = (value) => Number(value).toLocaleString("en-US", { maximumFractionDigits: 3 });
export const compact = (value) => Number(value).toLocaleString("en-US", { notation: "compact" });
export const percent = (share) => (share === null ? "–" : `${Math.round(share * 100)}%`);
export const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;
export const moment = (time) => (time ? time.slice(0, 16).replace("T", " ") : "–");
export const share = (part) => (part === null ? "–" : `${(part * 100).toFixed(1)}%`);
export const figure = (value) => (value === null ? "–" : Number.isInteger(value) || Math.abs(value) < 1 ? number(value) : value.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 }));
export const duration = (seconds) => (seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`);

export function shortened(value, most) {
  const letters = [...String(value)];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : String(value);
}

export function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const units = [["day", 86400], ["hour", 3600], ["minute", 60]];
  const [unit, size] = units.find(([, length]) => seconds >= length) ?? [];
  return unit ? `${counted(Math.floor(seconds / size), unit)} ago` : "just now";
}
