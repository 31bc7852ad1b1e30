#include <ocba.h>
#include <stdio.h>

int main(void)
{
    ocba_selector *selector = ocba_selector_new(3, OCBA_MAX);
    for (int i = 0; i < 30; i++) {
        size_t design = ocba_next(selector).design;
        ocba_observe(selector, design, (design == 1) + 0.01 * i);
    }
    printf("%zu\n", ocba_leader(selector));
    ocba_selector_free(selector);
}
