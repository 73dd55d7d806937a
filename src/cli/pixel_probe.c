#include "cli/pixel_probe.h"

#include "document/json.h"
#include "render/inspect/probe.h"

static void print_triple(const char *name, Double3 value)
{
    printf(", \"%s\": ", name);
    json_print_numbers(stdout, (double[]){value.x, value.y, value.z}, 3);
}

static void print_hit(const Graph *graph, const Probe *probe)
{
    fputs(", \"part\": ", stdout);
    json_print_text(stdout, probe->part == NO_INDEX ? NULL : graph_node_name(graph, probe->part));
    if (probe->is_point) {
        printf(", \"triangle\": null, \"barycentric\": null, \"depth\": %.8g", probe->depth);
        print_triple("position", probe->position);
        fputs(", \"normal\": null, \"uv\": null", stdout);
        print_triple("color", probe->color);
        fputs(", \"lights\": [], \"ambient\": null, \"diffuse\": null, \"specular\": null", stdout);
        return;
    }
    printf(probe->part == NO_INDEX ? ", \"triangle\": null" : ", \"triangle\": %zu", probe->triangle);
    print_triple("barycentric",
                 (Double3){probe->barycentric[0], probe->barycentric[1], probe->barycentric[2]});
    printf(", \"depth\": %.8g", probe->depth);
    print_triple("position", probe->position);
    print_triple("normal", probe->normal);
    fputs(probe->has_uv ? ", \"uv\": " : ", \"uv\": null", stdout);
    if (probe->has_uv)
        json_print_numbers(stdout, probe->uv, 2);
    print_triple("color", probe->color);
    fputs(", \"lights\": [", stdout);
    for (int i = 0; i < probe->light_count; i++)
        printf("%s{\"n_dot_l\": %.7g, \"r_dot_v\": %.7g}", i > 0 ? ", " : "", probe->n_dot_l[i],
               probe->r_dot_v[i]);
    putchar(']');
    print_triple("ambient", probe->ambient);
    print_triple("diffuse", probe->diffuse);
    print_triple("specular", probe->specular);
}

bool probe_print(Renderer *renderer, const Document *document, int width, int height, Error *error)
{
    const double *at = document->options.probe.value;
    Shot shot = document_shot(document, width, height);
    Probe probe;
    if (!probe_pixel(renderer, &shot, width, height, (int)at[0], (int)at[1], &probe))
        return FAIL_MEMORY_IN(error, document->input.text);
    printf("{\"hit\": %s", probe.hit ? "true" : "false");
    if (probe.hit)
        print_hit(&document->asset.graph, &probe);
    else
        fputs(", \"part\": null, \"triangle\": null, \"barycentric\": null, \"depth\": null, \"position\": "
              "null, \"normal\": null, \"uv\": null, "
              "\"color\": null, \"lights\": [], \"ambient\": null, \"diffuse\": null, \"specular\": null",
              stdout);
    printf(", \"pixel\": [%u, %u, %u]}\n", probe.pixel >> 16 & 255, probe.pixel >> 8 & 255,
           probe.pixel & 255);
    return true;
}
