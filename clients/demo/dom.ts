/** Text reaches the page only as text nodes and attribute values, never as markup. */

type Attributes = Record<string, string | number>;
type Children = readonly (Node | string)[];

/** A view within this many pixels of its end follows new content. */
export const FOLLOW_PX = 48;

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

function fill<Type extends Element>(element: Type, attributes: Attributes, children: Children): Type {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

export function html(tag: string, attributes: Attributes = {}, ...children: Children): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Children): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** "0:07", "61:40" */
export function clockTime(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, '0')}`;
}

/** "1 block", "2 blocks" */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
