/* Numbers, sorting, text and control groups. */
#include "base/cores.h"
#include "base/files/path.h"
#include "base/sort.h"
#include "base/unicode.h"
#include "formats/common/number.h"
#include "support/shapes.h"
#include "unit/unit.h"

#include <stdio.h>
#include <sys/stat.h>

TEST(numbers_agree_with_strtod)
{
    static const char *const forms[] = {"%.*f\n", "%.*e\n", "%+.*G\n"};
    Random random = {3};
    for (int i = 0; i < 100000; i++) {
        char text[128];
        double written = ldexp(random_between(&random, -1, 1), (int)random_below(&random, 200) - 100);
        snprintf(text, sizeof text, forms[i % 3], (int)random_below(&random, 30), written);
        const char *at = text;
        double value;
        assert_int_equal(scan_numbers(&at, &value, 1, &(bool){false}), 1);
        assert_near(value, strtod(text, NULL), 1e-15 * fabs(value));
    }
}

TEST(numbers_in_other_spellings)
{
    static const char *const lines[] = {"1.5 -2 30\n",        "+1.5E+0 -2. .3e2 # 4\n", "1,5 -2,0 30\n",
                                        "1.5,-2,30\n",        "1.5, -2, 30\n",          "15D-1 -2f 030\n",
                                        "1,5e0\t-2 3,0E1\r\n"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const char *at = lines[i];
        double values[4];
        assert_int_equal(scan_numbers(&at, values, 4, &(bool){false}), 3);
        assert_true(values[0] == 1.5 && values[1] == -2 && values[2] == 30);
    }
}

TEST(what_is_no_number_is_not_read_as_one)
{
    static const char *const lines[] = {"1.2.3\n", "-\n",   ".\n",    "e5\n", "1x\n",
                                        "1e\n",    "--1\n", "0x10\n", "1-2\n"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const char *at = lines[i];
        assert_int_equal(scan_numbers(&at, &(double){0}, 1, &(bool){false}), 0);
    }
}

TEST(sorting_is_stable_at_every_size)
{
    Pool *pool = pool_create(3);
    Random random = {4};
    for (uint32_t count = 1; count < 500000; count *= 7) {
        KeyedList list = {0};
        KeyedList spare = {0};
        for (uint32_t i = 0; i < count; i++)
            MUST(ARRAY_PUSH(list, (Keyed){random_below(&random, 1000) * 0x401001u, i}));
        assert_true(sort_by_key(&list, &spare, pool));
        for (const Keyed *at = list.items + 1; at < list.items + count; at++)
            assert_true(at[-1].key < at->key || (at[-1].key == at->key && at[-1].item < at->item));
        free(list.items);
        free(spare.items);
    }
    pool_destroy(pool);
}

TEST(printable_text_keeps_letters_and_loses_controls)
{
    char out[64];
    text_printable("caf\xc3\xa9 caf\xe9 \x1b[2J\n\xc2\x9b", out, sizeof out);
    assert_string_equal(out, "caf\xc3\xa9 caf\xc3\xa9 ?[2J??");
}

static void put(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Writes into the current folder. */
TEST(the_tightest_quota_of_either_version_counts)
{
    static const char *const folders[] = {"groups", "groups/a", "groups/a/b", "groups/cpu", "groups/cpu/c"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        mkdir(folders[i], 0700);
    put("groups/a/cpu.max", "250000 100000\n");
    put("groups/a/b/cpu.max", "max 100000\n");
    put("groups/cpu/c/cpu.cfs_quota_us", "50000\n");
    put("groups/cpu/c/cpu.cfs_period_us", "100000\n");
    put("groups/member", "0::/a/b\n");
    assert_int_equal(cores_quota("groups/member", "groups"), 3);
    put("groups/member", "4:cpu,cpuacct:/c\n0::/\n");
    assert_int_equal(cores_quota("groups/member", "groups"), 1);
    put("groups/member", "4:cpuset:/c\n0::/\n");
    assert_int_equal(cores_quota("groups/member", "groups"), INT_MAX);
}

RUN_TESTS(cmocka_unit_test(numbers_agree_with_strtod), cmocka_unit_test(numbers_in_other_spellings),
          cmocka_unit_test(what_is_no_number_is_not_read_as_one),
          cmocka_unit_test(sorting_is_stable_at_every_size),
          cmocka_unit_test(printable_text_keeps_letters_and_loses_controls),
          cmocka_unit_test(the_tightest_quota_of_either_version_counts))
