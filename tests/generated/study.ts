// Runs a study through a client generated from the OpenAPI document. That this compiles is half of
// the test: it names only the fields that a person would.
import createClient from "openapi-fetch";
import type { components, paths } from "./api.js";

type Status = components["schemas"]["Status"];

function must<T>(reply: { data?: T; error?: unknown }): T {
  if (reply.data === undefined) throw new Error(JSON.stringify(reply.error));
  return reply.data;
}

export async function runStudy(baseUrl: string): Promise<Status> {
  const client = createClient<paths>({ baseUrl });
  const params = { path: { study: "generated" } };
  must(await client.POST("/v1/studies", {
    body: {
      name: "generated",
      goal: "min",
      budget: 40,
      designs: [1, 2, 3].map((nurses) => ({ name: `${nurses} nurses`, params: { nurses } })),
      outputs: ["cost", { name: "wait", unit: "min" }],
      constraints: [{ output: "wait", max: 7 }],
      prior: { b: 0 },
      stop: { confidence: 0.95 },
    },
  }));
  for (;;) {
    const work = must(await client.POST("/v1/studies/{study}/next", { params, body: {} }));
    if (work.state === "finished") return must(await client.GET("/v1/studies/{study}", { params }));
    for (const lease of work.leases) {
      const nurses = Number(lease.params.nurses);
      const noise = lease.seed / 2 ** 31;
      must(await client.POST("/v1/studies/{study}/observations", {
        params,
        body: { lease: lease.id, values: { cost: 10 * nurses + noise, wait: 10 / nurses + noise } },
      }));
    }
  }
}
