/* MarkovSolver's C interface. Every function may be called from several threads. docs/python.md describes the requests. */
#ifndef MARKOVSOLVER_H
#define MARKOVSOLVER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A square matrix. It is read during the call, and not kept. */
typedef struct {
    int32_t state_count;
    int32_t entry_count;       /* The length of values, and of columns. */
    const double *values;
    const int32_t *row_starts; /* state_count + 1 of them; NULL if values holds every entry, row by row. */
    const int32_t *columns;
} markov_matrix;

typedef struct {
    const char *json;      /* UTF-8. After a fault it has "error", the fault's kind, and "message". */
    const double *numbers; /* The vectors. The JSON gives each one's place. */
    int64_t number_count;
    int32_t has_failed;
} markov_result;

/* Answers a request in JSON. The matrix is NULL unless the request is about one. The ticket is any number that no other
   running call has, or 0 if the call will not be cancelled. Returns NULL only if there is no memory left for an answer. */
markov_result *markov_call(const char *request, const markov_matrix *matrix, uint64_t ticket);

/* Stops the call with this ticket, which then fails as "Cancelled". Returns 0 if none is running. */
int32_t markov_cancel(uint64_t ticket);

/* Frees a result. NULL is allowed. */
void markov_free(markov_result *result);

#ifdef __cplusplus
}
#endif

#endif
