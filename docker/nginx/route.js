// For nginx's njs module: routes a request whose JSON body names the study.

/**
 * A body that names no study goes to the default daemon, which says what is wrong with it.
 * @param {{requestText?: string, variables: {study: string}, internalRedirect: Function}} request
 * @param {string} field
 */
function routeBy(request, field) {
    let name;
    try {
        name = JSON.parse(request.requestText || "{}")[field];
    } catch (error) {
        name = "";
    }
    request.variables.study = typeof name === "string" ? name : "";
    request.internalRedirect("@routed");
}

/** @param {Parameters<typeof routeBy>[0]} request */
function byName(request) {
    routeBy(request, "name");
}

/** @param {Parameters<typeof routeBy>[0]} request */
function byStudy(request) {
    routeBy(request, "study");
}

export default { byName, byStudy };
