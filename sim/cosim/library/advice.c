/* The run's advice. */
#include "sim/cosim/library/handle.h"

int bqsim_advice_count(bqsim_bench *bench)
{
    LIBRARY_CALL();
    return library_settle(bench) ? (int)session_outcome(bench->session)->advice.count : BQSIM_ERROR;
}

const struct bqsim_advice *bqsim_get_advice(bqsim_bench *bench, int index)
{
    LIBRARY_CALL();
    if (!library_settle(bench))
        return NULL;
    const struct advice_list *list = &session_outcome(bench->session)->advice;
    if (index < 0 || (size_t)index >= list->count) {
        library_fail(BQSIM_ERROR, "there is no advice number %d", index);
        return NULL;
    }
    bench->advice = (struct bqsim_advice){list->items[index].name, list->items[index].message};
    return &bench->advice;
}
