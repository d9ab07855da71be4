/* usage: blas_probe name|check
 * Prints the kernel of the OpenBLAS behind the system's LAPACK, or exits with 0 only if it solves a known system. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Large enough for the blocked and threaded code, and odd for its edges. */
enum { ORDER = 777 };

void dgesv_(int *order, int *columns, double *a, int *a_stride, int *pivots, double *b, int *b_stride, int *failure);

static int print_name(void)
{
    char *(*name)(void) = dlsym(RTLD_DEFAULT, "openblas_get_corename");
    if (name)
        return puts(name()) < 0;
    fputs("The system's LAPACK is not OpenBLAS. Choose that with update-alternatives.\n", stderr);
    return 2;
}

/* The entries are small whole numbers, so the solution is exactly 1, 2, 3 and so on. */
static int check(void)
{
    static double a[ORDER * ORDER], b[ORDER];
    static int pivots[ORDER];
    for (int column = 0; column < ORDER; column++) {
        for (int row = 0; row < ORDER; row++) {
            double entry = row == column ? 10 * ORDER : (row * column + 3 * row) % 19 - 9;
            a[column * ORDER + row] = entry;
            b[row] += entry * (column + 1);
        }
    }

    int order = ORDER, one = 1, failure;
    dgesv_(&order, &one, a, &order, pivots, b, &order, &failure);
    for (int row = 0; row < ORDER; row++)
        failure |= !(fabs(b[row] / (row + 1) - 1) < 1e-10);
    return failure != 0;
}

int main(int count, char **arguments)
{
    return count == 2 && strcmp(arguments[1], "name") == 0 ? print_name() : check();
}
