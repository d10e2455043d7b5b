// Shows the OpenAPI document, with this organization filled in.

async function showReference(node) {
  const spec = await (await fetch(node.dataset.schema)).json();
  const parameters = Object.values(spec.paths).flatMap(Object.values).flatMap((operation) => operation.parameters ?? []);
  for (const parameter of parameters) {
    if (parameter.name === "org") parameter.schema.default = node.dataset.organization;
  }
  SwaggerUIBundle({
    spec,
    domNode: node,
    docExpansion: "none",
    defaultModelsExpandDepth: -1,
    filter: true,
    validatorUrl: null, // Or it would ask a public service to check the document.
    requestInterceptor(request) {
      if (request.method !== "GET" && !request.headers.Authorization) request.headers["X-CSRFToken"] = node.dataset.csrf;
      return request;
    },
  });
}

showReference(document.getElementById("api-reference"));
