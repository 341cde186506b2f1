import type { Element, ElementContent, Nodes, Parents, Root } from "hast";

const NEVER_CONTENT =
  /^(?:script|style|noscript|template|nav|footer|button|select|textarea|input|svg|dialog|wbr)$/;
const SITE_PARTS =
  /(?:^|[\s_-])(?:sidebar|navbar|breadcrumbs?|menu|share|sharing|social|comments|disqus|related|newsletter|cookies?|advert|ads|pagination|toc|headerlink|anchor|sr-only|visually-hidden|skip-link)(?:$|[\s_-])/i;
const LINE_NUMBERS =
  /(?:^|\s)(?:gutter|rouge-gutter|linenos?|linenodiv|line-numbers-rows|line-number|lnt?|hljs-ln-numbers|blob-num)(?:$|\s)/;
/** The part of a Confluence or Notion page that its author wrote. */
const WIKI_CONTENT = /(?:^|\s)(?:wiki-content|page-body)(?:$|\s)/;
const CALLOUT = /(?:^|\s)(?:callout|admonition|confluence-information-macro)(?:$|\s)/;
const ICON = /(?:^|\s)(?:icon|emoticon|emoji|bookmark-icon|expand-control-image)(?:$|\s)/;
const CONTENT = /(?:^|\s)(?:(?:entry|post|article|markdown)[-_](?:content|body)|e-content)(?:$|\s)/;

export function* allElements(node: Nodes): Generator<Element> {
  const waiting: Nodes[] = [node];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next.type === "element") yield next;
    if ("children" in next) for (const child of next.children.toReversed()) waiting.push(child);
  }
}

export function textIn(node: Nodes): string {
  if (node.type === "text") return node.value;
  return "children" in node ? node.children.map(textIn).join("") : "";
}

export function attribute(element: Element | undefined, name: string): string {
  return [element?.properties[name] ?? []].flat().join(" ");
}

/** The part of a page that is its article, without the site round it, and with its code as plain `<pre>`. */
export function findArticle(page: Root, isWikiPage: boolean): Parents {
  const elements = [...allElements(page)];
  const body = elements.find(({ tagName }) => tagName === "body") ?? page;
  const written =
    isWikiPage && elements.find((element) => WIKI_CONTENT.test(attribute(element, "className")));
  if (written) return tidied(written);
  tidied(body);
  const kept = [...allElements(body)];
  const size = (node: Nodes): number => textIn(node).replace(/\s+/g, "").length;
  const tests: ((element: Element) => boolean)[] = [
    (element) =>
      CONTENT.test(attribute(element, "className")) || attribute(element, "itemProp") === "articleBody",
    ({ tagName }) => tagName === "article",
    (element) => element.tagName === "main" || attribute(element, "role") === "main",
    (element) => /^(?:content|main|post)$/.test(attribute(element, "id")),
  ];
  for (const test of tests) {
    const sized = kept
      .filter(test)
      .map((element) => ({ element, size: size(element) }))
      .sort((a, b) => b.size - a.size);
    const [largest, next] = sized;
    // Several articles of about the same size are a page of posts, which are all wanted.
    const isAlone =
      !next ||
      next.size < 0.3 * (largest?.size ?? 0) ||
      (largest && [...allElements(largest.element)].includes(next.element));
    // A comment or a teaser can be marked up as an article too.
    if (largest && largest.size > 0 && isAlone && writingIn(largest.element) >= writingIn(body) / 2)
      return largest.element;
  }
  body.children = body.children.filter((child) => child.type !== "element" || !isSiteHeader(child));
  return body;
}

export function tidied<Parent extends Parents>(parent: Parent): Parent {
  clean(parent, textIn(parent).length, "");
  return parent;
}

function writingIn(node: Nodes): number {
  return [...allElements(node)].reduce(
    (sum, element) => sum + (/^(?:p|pre)$/.test(element.tagName) ? textIn(element).trim().length : 0),
    0,
  );
}

/** A table that only places things on the page. As a Markdown table, its code and paragraphs would lose their lines. */
function unwrapLayout(table: Element): void {
  const inside = [...allElements(table)].slice(1);
  if (!inside.some(({ tagName }) => /^(?:table|pre|h[1-4]|blockquote)$/.test(tagName))) return;
  for (const element of [table, ...inside])
    if (/^t(?:able|head|body|foot|r|d|h)$/.test(element.tagName) && !numberedCodeIn(element))
      element.tagName = "div";
}

/** Highlighters lay code out as a table, with line numbers in the first column. */
function numberedCodeIn(table: Element): Element | undefined {
  if (table.tagName !== "table") return undefined;
  const [numbers, code, another] = [...allElements(table)].filter(({ tagName }) => tagName === "pre");
  return numbers && !another && /^[\d\s]+$/.test(textIn(numbers)) ? code : undefined;
}

function isSiteHeader(element: Element): boolean {
  return element.tagName === "aside" || (element.tagName === "header" && !holds(element, "h1"));
}

function clean(parent: Parents, pageSize: number, outerLanguage: string): void {
  parent.children = parent.children.flatMap((node): ElementContent | [] => {
    if (node.type === "text") return node;
    if (node.type !== "element" || NEVER_CONTENT.test(node.tagName) || node.properties.hidden) return [];
    if (/^(?:contentinfo|navigation)$/.test(attribute(node, "role"))) return [];
    const names = `${attribute(node, "className")} ${attribute(node, "id")}`;
    const language = codeLanguage(node) || outerLanguage;
    if (node.tagName === "pre") return codeBlock(node, language);
    const numbered = numberedCodeIn(node);
    if (numbered) return codeBlock(numbered, language);
    if (node.tagName === "table") unwrapLayout(node);
    // Chat shows every picture large, so an icon is better as its emoji, or as nothing.
    if (node.tagName === "img" && (ICON.test(names) || /^images\/icons\//.test(attribute(node, "src")))) {
      const emoji = `${attribute(node, "dataEmojiFallback")}${attribute(node, "alt")}`;
      return { type: "text", value: /\p{Extended_Pictographic}\uFE0F?|^\(.+\)$/u.exec(emoji)?.[0] ?? "" };
    }
    if (CALLOUT.test(names) && /^(?:div|figure|aside)$/.test(node.tagName)) node.tagName = "blockquote";
    // A link from a picture to its own file leads nowhere once the picture is shown.
    if (
      node.tagName === "a" &&
      holds(node, "img") &&
      /\.(?:png|jpe?g|gif|webp)$/i.test(attribute(node, "href"))
    )
      node.tagName = "span";
    if (/^(?:code|kbd|samp|tt)$/.test(node.tagName))
      return { ...node, children: [{ type: "text", value: textIn(node) }] };
    const isBare = node.tagName === "a" && !holds(node, "img");
    const isPermalink = isBare && /^[\s#¶§🔗\u200b]*$/u.test(textIn(node));
    const isSitePart =
      SITE_PARTS.test(names) &&
      !/^(?:h\d|a|section)$/.test(node.tagName) &&
      textIn(node).length < pageSize / 2;
    if (
      isPermalink ||
      (isSitePart && !holds(node, "h1") && (/comments|sidebar|disqus/.test(names) || !holds(node, "pre")))
    )
      return [];
    // Some frameworks wrap the whole page in a form, which the converter would drop.
    if (node.tagName === "form") node.tagName = "div";
    clean(node, pageSize, language);
    return node;
  });
}

function holds(element: Element, name: string): boolean {
  return [...allElements(element)].some(({ tagName }) => tagName === name);
}

function codeLanguage(element: Element): string {
  const named = /(?:\b(?:language|lang|highlight-source|highlight)-|brush: ?|sourceCode )([\w+#-]+)/.exec(
    `${attribute(element, "className")} ${attribute(element, "dataSyntaxhighlighterParams")}`,
  )?.[1];
  return named ?? (attribute(element, "dataLang") || attribute(element, "dataLanguage"));
}

function codeBlock(pre: Element, outerLanguage: string): Element {
  const language = [...allElements(pre)].map(codeLanguage).find(Boolean) ?? outerLanguage;
  const code: Element = {
    type: "element",
    tagName: "code",
    properties: { className: language ? [`language-${language.toLowerCase()}`] : [] },
    children: [{ type: "text", value: codeText(pre).replaceAll("\u00a0", " ") }],
  };
  return { type: "element", tagName: "pre", properties: {}, children: [code] };
}

function codeText(node: ElementContent): string {
  if (node.type !== "element") return node.type === "text" ? node.value : "";
  if (node.tagName === "br") return "\n";
  if (NEVER_CONTENT.test(node.tagName) || LINE_NUMBERS.test(attribute(node, "className"))) return "";
  const text = node.children.map(codeText).join("");
  return node.tagName === "div" && !text.endsWith("\n") ? `${text}\n` : text;
}
