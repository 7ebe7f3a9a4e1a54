/** Purchase orders such as a service would receive, for order.xsd and order.xsl. No two are the same. */

export const MESSAGE_COUNT = 100;

const CUSTOMERS = ["Ada Okafor", "Björn Åkesson", "Chen &amp; Sons", "Dolores Ibáñez", "Emeka Ltd"];
const PRODUCTS = ["Sencha", "Iron teapot", "Bamboo whisk", "Glass cup, double-walled", "Tin, 100 g"];

function orderLine(order: number, line: number, isFaulty: boolean): string {
  const n = order * 7 + line;
  return `
  <line sku="TEA-${String(n % 1000).padStart(3, "0")}">
    <description>${PRODUCTS[n % PRODUCTS.length]}</description>
    <quantity>${isFaulty ? "some" : 1 + (n % 9)}</quantity>
    <price currency="EUR">${1 + (n % 60)}.${n % 2 === 0 ? "50" : "25"}</price>
  </line>`;
}

/** A faulty one has one quantity that is no number. */
export function orderMessage(n: number, lineCount: number, isFaulty: boolean): string {
  const lines = Array.from({ length: lineCount }, (_, line) => orderLine(n, line, isFaulty && line === 0));
  return `<?xml version="1.0" encoding="UTF-8"?>
<order xmlns="urn:example:order" id="o${n}" status="${n % 3 === 0 ? "paid" : "open"}">
  <placed>2026-03-${10 + (n % 19)}T09:${10 + (n % 50)}:00Z</placed>
  <customer>
    <name>${CUSTOMERS[n % CUSTOMERS.length]}</name>
    <email>customer${n}@example.org</email>
  </customer>${lines.join("")}
</order>
`;
}
