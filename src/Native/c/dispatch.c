/* Code that is compiled ahead of time suits one level of processor. So on x64 the library is linked once for each level, with
   that level after each of its names, and this chooses among them. With MARKOV_TOOL it is the tool's main instead. */
#include "markovsolver.h"

typedef struct {
    int (*tool)(int, char **);
    markov_result *(*call)(const char *, const markov_matrix *, uint64_t);
    int32_t (*cancel)(uint64_t);
    void (*free)(markov_result *);
} build;

#define DECLARE(level)                                                                  \
    int markov_main_##level(int, char **);                                              \
    markov_result *markov_call_##level(const char *, const markov_matrix *, uint64_t); \
    int32_t markov_cancel_##level(uint64_t);                                            \
    void markov_free_##level(markov_result *);                                          \
    static const build level = {markov_main_##level, markov_call_##level, markov_cancel_##level, markov_free_##level};

DECLARE(base)
#ifdef HAS_v3
DECLARE(v3)
#endif
#ifdef HAS_v4
DECLARE(v4)
#endif

static const build *chosen(void)
{
#ifdef HAS_v4
    if (__builtin_cpu_supports("x86-64-v4"))
        return &v4;
#endif
#ifdef HAS_v3
    if (__builtin_cpu_supports("x86-64-v3"))
        return &v3;
#endif
    return &base;
}

#ifdef MARKOV_TOOL
int main(int count, char **arguments) { return chosen()->tool(count, arguments); }
#else
markov_result *markov_call(const char *request, const markov_matrix *matrix, uint64_t ticket)
{
    return chosen()->call(request, matrix, ticket);
}

int32_t markov_cancel(uint64_t ticket) { return chosen()->cancel(ticket); }

void markov_free(markov_result *result) { chosen()->free(result); }
#endif
