import { nearMisses } from "./spelling.js";
import { wallTimeAt, zoneName } from "./zone.js";

// Finds time zones by the names of cities and countries. Both lists come from Intl.

/** Intl lists these cities under their former names. */
const RENAMED: Readonly<Record<string, string>> = {
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Asia/Rangoon": "Asia/Yangon",
  "Europe/Kiev": "Europe/Kyiv",
  "America/Godthab": "America/Nuuk",
};

/**
 * Large cities that have no zone of their own name, and other names for those that do. Where several zones of a
 * country show the same time, the one listed here is chosen.
 */
const OTHER_PLACES: Readonly<Record<string, string>> = {
  "America/New_York": "NYC, New York City, Boston, Washington DC, Philadelphia, Atlanta, Miami, Georgia",
  "America/Chicago": "Austin, Dallas, Houston, Minneapolis",
  "America/Denver": "Salt Lake City, Boulder",
  "America/Los_Angeles": "San Francisco, San Diego, San Jose, Seattle, Las Vegas, California",
  "America/Anchorage": "Alaska",
  "Pacific/Honolulu": "Hawaii",
  "America/Toronto": "Montreal, Ottawa, Quebec",
  "America/Winnipeg": "Manitoba",
  "America/Edmonton": "Calgary",
  "America/Vancouver": "British Columbia",
  "America/Halifax": "Nova Scotia",
  "America/Mexico_City": "Guadalajara, Ciudad de México",
  "America/Costa_Rica": "San Jose",
  "America/Sao_Paulo": "Rio de Janeiro, Brasília, Belo Horizonte",
  "America/Manaus": "Amazonas",
  "America/Bogota": "Medellín",
  "America/Buenos_Aires": "Rosario",
  "Europe/London": "Manchester, Edinburgh, Glasgow, England, Scotland, Wales",
  "Europe/Berlin": "Munich, München, Hamburg, Frankfurt, Cologne, Köln, Stuttgart, Düsseldorf",
  "Europe/Zurich": "Geneva, Genève, Bern, Basel, Zuerich",
  "Europe/Vienna": "Wien",
  "Europe/Paris": "Lyon, Marseille, Toulouse",
  "Europe/Brussels": "Bruxelles, Antwerp",
  "Europe/Amsterdam": "Rotterdam, Utrecht, The Hague",
  "Europe/Madrid": "Barcelona, Seville",
  "Europe/Lisbon": "Lisboa, Porto",
  "Europe/Rome": "Roma, Milan, Milano, Turin",
  "Europe/Warsaw": "Warszawa, Kraków, Wrocław",
  "Europe/Prague": "Praha, Brno",
  "Europe/Copenhagen": "København",
  "Europe/Stockholm": "Gothenburg, Göteborg, Malmö",
  "Europe/Kyiv": "Lviv, Kharkiv",
  "Europe/Moscow": "Saint Petersburg",
  "Europe/Istanbul": "Ankara",
  "Africa/Johannesburg": "Cape Town",
  "Asia/Jerusalem": "Tel Aviv",
  "Asia/Dubai": "Abu Dhabi",
  "Asia/Karachi": "Lahore, Islamabad",
  "Asia/Kolkata": "Delhi, New Delhi, Mumbai, Bengaluru, Bangalore, Chennai, Hyderabad, Pune",
  "Asia/Almaty": "Astana",
  "Asia/Ho_Chi_Minh": "Hanoi, Ho Chi Minh City",
  "Asia/Kuala_Lumpur": "Penang",
  "Asia/Shanghai": "Beijing, Shenzhen, Guangzhou, Hangzhou",
  "Asia/Tokyo": "Osaka, Kyoto",
  "Australia/Sydney": "Canberra",
  "Pacific/Auckland": "Wellington, Christchurch",
};

const OTHER_COUNTRY_NAMES: Readonly<Record<string, string>> = {
  US: "US, USA, America, United States of America",
  GB: "UK, Britain, Great Britain",
  AE: "UAE",
  NL: "Holland",
  CZ: "Czech Republic",
  KR: "Korea",
  TR: "Turkey",
};

/** These are only offered, never assumed: an abbreviation can mean several zones, or ignore summer time. */
const ABBREVIATIONS: readonly (readonly [RegExp, ...string[]])[] = [
  [/^(e[sd]?t|eastern)$/, "America/New_York"],
  [/^(c[sd]?t|central)$/, "America/Chicago", "Asia/Shanghai"],
  [/^(m[sd]?t|mountain)$/, "America/Denver", "America/Phoenix"],
  [/^(p[sd]?t|pacific)$/, "America/Los_Angeles"],
  [/^ist$/, "Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"],
  [/^bst$/, "Europe/London"],
  [/^cest$/, "Europe/Berlin"],
  [/^jst$/, "Asia/Tokyo"],
  [/^kst$/, "Asia/Seoul"],
  [/^ae[sd]t$/, "Australia/Sydney", "Australia/Brisbane"],
];

/** The form in which place names are compared: without accents, letter case or punctuation. */
export function placeKey(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}.'’]/gu, "")
    .replaceAll("ø", "o")
    .replaceAll("ł", "l")
    .replaceAll("&", "and")
    .replace(/[\s_-]+/g, " ")
    .trim()
    .replace(/^the /, "")
    .replace(/^saint /, "st ");
}

/** "New York", for America/New_York. */
export function zoneCity(zone: string): string {
  return zone.slice(zone.lastIndexOf("/") + 1).replaceAll("_", " ");
}

let cities: Map<string, string[]> | undefined;

function zonesByCity(): Map<string, string[]> {
  if (cities) return cities;
  const found = new Map<string, string[]>();
  const add = (name: string, zone: string): void =>
    void found.set(placeKey(name), [...new Set([...(found.get(placeKey(name)) ?? []), zone])]);
  for (const listed of Intl.supportedValuesOf("timeZone")) {
    const zone = RENAMED[listed] ?? listed;
    for (const name of [listed, zone]) add(zoneCity(name), zone);
  }
  for (const [zone, names] of Object.entries(OTHER_PLACES))
    for (const name of names.split(", ")) add(name, zone);
  cities = found;
  return found;
}

let countries: Map<string, string> | undefined;

/** Each country's code, by its English name and by the name in its main language. */
function codesByCountry(): Map<string, string> {
  if (countries) return countries;
  countries = new Map();
  const english = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  for (const code of letters.flatMap((first) => letters.map((second) => first + second))) {
    const name = english.of(code);
    // Intl also knows former codes, and replaces them with today's.
    const locale = name ? new Intl.Locale(`und-${code}`) : undefined;
    if (!name || locale?.region !== code) continue;
    const own = new Intl.DisplayNames([locale.maximize().language, "en"], { type: "region" }).of(code);
    for (const known of [name, own ?? name, ...(OTHER_COUNTRY_NAMES[code]?.split(", ") ?? [])])
      countries.set(placeKey(known), code);
  }
  return countries;
}

export function countryCode(name: string): string | undefined {
  return codesByCountry().get(placeKey(name));
}

function zonesInCountry(code: string | undefined): string[] {
  if (!code) return [];
  // Newer releases of Node have the method in place of the property.
  const locale: Intl.Locale & { timeZones?: string[]; getTimeZones?(): string[] | undefined } =
    new Intl.Locale(`und-${code}`);
  const zones = (locale.getTimeZones?.() ?? locale.timeZones ?? []).map((zone) => RENAMED[zone] ?? zone);
  return [...Object.keys(OTHER_PLACES).filter((zone) => zones.includes(zone)), ...zones];
}

/** Keeps the first of any zones whose clocks agree in every month of this year. */
function distinctClocks(zones: readonly string[]): string[] {
  const year = new Date().getUTCFullYear();
  const byClock = new Map<string, string>();
  for (const zone of zones) {
    const clock = Array.from({ length: 12 }, (_, month) =>
      wallTimeAt(Date.UTC(year, month, 15), zone),
    ).join();
    if (!byClock.has(clock)) byClock.set(clock, zone);
  }
  return [...byClock.values()];
}

/** The zones that a zone's name, a city or a country can mean. With more than one, the user has to choose. */
export function findZones(typed: string): string[] {
  const name = typed.trim().replace(/\s+time$/i, "");
  const places = [...(zonesByCity().get(placeKey(name)) ?? []), ...zonesInCountry(countryCode(name))];
  if (places.length > 0) return distinctClocks(places);
  const zone = zoneName(name.normalize("NFKD").replace(/\p{M}/gu, ""));
  return zone ? [zone] : [];
}

export function zonesForAbbreviation(typed: string): string[] {
  const key = placeKey(typed).replace(/ time$/, "");
  const [, ...zones] = ABBREVIATIONS.find(([pattern]) => pattern.test(key)) ?? [];
  return zones;
}

/** The zones that the text names, is the start of, or may be a typo for, likeliest first. */
export function zonesLike(typed: string): string[] {
  const meant = [...findZones(typed), ...zonesForAbbreviation(typed)];
  if (meant.length > 0) return meant;
  const [key, city] = [placeKey(typed), placeKey(zoneCity(typed))];
  const names = [...zonesByCity().keys(), ...codesByCountry().keys()];
  const zones = ["UTC", ...new Set([...zonesByCity().values()].flat())];
  const starting = [
    ...zones.filter((zone) => placeKey(zone).startsWith(key)),
    ...names
      .filter((name) => name.startsWith(key))
      .slice(0, 25)
      .flatMap(findZones),
  ];
  return [
    ...new Set(
      starting.length > 0 || key.length <= 3 ? starting : nearMisses(city, names).flatMap(findZones),
    ),
  ];
}
