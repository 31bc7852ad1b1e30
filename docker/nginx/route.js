// For nginx's njs module: routes a request whose JSON body names the study.

/**
 * The daemon reads JSON that starts with a byte-order mark, in the encoding that the mark names.
 * A study's name is ASCII, so every other character may become a question mark.
 * @param {Uint8Array} bytes
 * @returns {string | null} null if there is no mark of UTF-16 or UTF-32
 */
function wideText(bytes) {
    const marks = [
        { bytes: [0xff, 0xfe, 0, 0], low: 0 }, { bytes: [0, 0, 0xfe, 0xff], low: 3 },
        { bytes: [0xff, 0xfe], low: 0 }, { bytes: [0xfe, 0xff], low: 1 },
    ];
    const mark = marks.filter((each) => each.bytes.every((byte, i) => bytes[i] === byte))[0];
    if (!mark) return null;
    const width = mark.bytes.length;
    const narrow = new Uint8Array(Math.floor(bytes.length / width) - 1);
    for (let i = 0, at = width; i < narrow.length; i++, at += width) {
        let sum = 0;
        for (let j = 0; j < width; j++) sum += bytes[at + j];
        narrow[i] = sum < 0x80 && sum === bytes[at + mark.low] ? sum : 0x3f;
    }
    return new TextDecoder().decode(narrow);
}

/**
 * A body that names no study goes to the default daemon, which says what is wrong with it.
 * @param {{requestBuffer?: Uint8Array, variables: {study: string}, internalRedirect: Function}}
 *     request
 * @param {string} field
 */
function routeBy(request, field) {
    let name;
    try {
        const bytes = request.requestBuffer || new Uint8Array(0);
        // TextDecoder takes off the mark of UTF-8.
        name = JSON.parse(wideText(bytes) || new TextDecoder().decode(bytes))[field];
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
