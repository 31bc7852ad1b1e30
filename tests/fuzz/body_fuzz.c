/* The input is a request's body. What is read must be written back as the same JSON, and what is
 * refused must get a problem that is JSON itself. */
#include "api/request/body.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct call call = {0};
    struct buffer written = {0};
    buffer_add(&call.request.body, data, size);
    bool read = body_parse(&call);
    if (read)
        emit_json(&written, NULL, call.json);
    else
        problem_write(&written, &call.reply.problem);
    json_t *again = json_loadb(written.data, written.length, 0, NULL);
    assert(read ? json_equal(again, call.json) : json_is_string(json_object_get(again, "detail")));
    json_decref(again);
    json_decref(call.json);
    buffer_free(&written);
    buffer_free(&call.request.body);
    problem_free(&call.reply.problem);
    return 0;
}
