#include "formats/common/locate.h"

#include "base/memory.h"
#include "base/unicode.h"

#include <ctype.h>
#include <dirent.h>
#include <strings.h>
#include <unistd.h>

/* Folds ASCII and the accented letters of Latin-1. */
static uint32_t lower_case(uint32_t c)
{
    return (c >= 'A' && c <= 'Z') || (c >= 0xc0 && c <= 0xde && c != 0xd7) ? c + 0x20 : c;
}

/* utf8_next() reads both UTF-8 and the Western code page, so either may spell either name. Exporters turn
 * spaces into underscores. */
Path locate_loose_name(const char *name)
{
    Path loose = {""};
    for (size_t length = 0; *name && length + 5 < sizeof loose.text;) {
        uint32_t c = lower_case(utf8_next(&name));
        length += utf8_put(c == ' ' ? '_' : c, loose.text + length);
    }
    return loose;
}

static bool same_name(const char *a, const char *b)
{
    Path first = locate_loose_name(a);
    Path second = locate_loose_name(b);
    return strcmp(first.text, second.text) == 0;
}

static bool step_into(Path *path, const char *name)
{
    Path next = path_join(path->text, name);
    bool found = access(next.text, F_OK) == 0;
    DIR *folder = found ? NULL : opendir(path->text);
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));) {
        found = same_name(name, entry->d_name);
        if (found)
            next = path_join(path->text, entry->d_name);
    }
    if (folder)
        closedir(folder);
    *path = next;
    return found;
}

static bool find_under(const Scope *scope, const char *folder, const char *name, Path *found)
{
    *found = path_format("%s", name[0] == '/' ? "/" : folder);
    while (*name) {
        int length = (int)strcspn(name, "/");
        Path part = path_format("%.*s", length, name);
        if (length > 0 && !step_into(found, part.text))
            return false;
        name += length + (name[length] == '/');
    }
    return scope_holds(scope, found->text);
}

static bool find_moved(const Scope *scope, const char *folder, const char *name, Path *found)
{
    static const char *const usual[] = {"textures", "texture",   "tex",         "maps",
                                        "images",   "materials", "../textures", "../materials/textures"};
    enum { LONGEST_TAIL = 256 };
    if (find_under(scope, folder, name, found))
        return true;
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++)
        if (slash[1] != '/' && strlen(slash) < LONGEST_TAIL && find_under(scope, folder, slash + 1, found))
            return true;
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        Path inside = path_join(usual[i], path_name(name));
        if (find_under(scope, folder, inside.text, found))
            return true;
    }
    return false;
}

Path locate_plain_name(const char *name)
{
    Path plain = {""};
    const char *comment = strstr(name, " #");
    const char *end = comment ? comment : name + strlen(name);
    size_t length = 0;
    for (const char *at = name; at < end; at++) {
        if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            plain.text[length++] = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else if (*at != '"') {
            plain.text[length++] = *at;
        }
    }
    while (length > 0 && plain.text[length - 1] == ' ')
        plain.text[--length] = '\0';
    return plain;
}

bool locate_file(const Scope *scope, const char *folder, const char *name, Path *found)
{
    Path slashed = path_format("%s", strncasecmp(name, "file://", 7) == 0 ? name + 7 : name);
    for (char *at = slashed.text; (at = strchr(at, '\\'));)
        *at = '/';
    if (find_moved(scope, folder, slashed.text, found))
        return true;
    Path plain = locate_plain_name(slashed.text);
    return strcmp(plain.text, slashed.text) != 0 && find_moved(scope, folder, plain.text, found);
}
