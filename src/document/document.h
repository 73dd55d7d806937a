/* One input, opened: its options, its models, and the files that it came from. A Document owns them all. It
 * may be opened on one thread, and then handed to another. */
#pragma once

#include "asset/join.h"
#include "base/files/output.h"
#include "document/models.h"
#include "options/command.h"
#include "render/renderer.h"
#include "scene/paint.h"

typedef struct Document {
    Path input;
    Names companions; /* more models for the same scene */
    Path variant;     /* if not empty, in place of the options' */
    Options options;  /* with all that was left to the model settled */
    ARRAY(Model) models;
    bool lacks_a_model;    /* one that was asked for could not be read; a warning says why */
    ARRAY(Member) members; /* the models that are in the scene */
    Format format;         /* of the first of those */
    bool has_uvs;
    bool is_scene;   /* it brings settings of its own */
    bool is_misused; /* it could not be opened because an option names what the model lacks */
    Asset asset;
    Scene scene;
    bool parts_were_changed;  /* from what the options say */
    bool colors_were_changed; /* in the options, from what they said when it was opened */
    Texture texture;
    Environment environment;
    Warnings warnings;
    Names files; /* the model, and all that it and the options name */
} Document;

/* `companions` may be NULL. So is the result when memory runs out. */
Document *document_create(const char *input, const Names *companions);
void document_destroy(Document *document);

/* Reads it, and poses its scene as the options say. */
bool document_open(Document *document, const Command *command, Pool *pool, Progress progress, Error *error);
/* Whether its picture is within the limits, which --confine tightens; and then also that on a size which a
 * scene chose. */
bool document_check_workload(const Document *document, bool scene_chose_size, Error *error);

/* The view that the options ask for, in a picture of this size. It points into the document. */
Shot document_shot(const Document *document, int width, int height);
/* Likewise, but wide enough for the whole animation, which it looks at in so many steps. False when memory
 * runs out. */
bool document_shot_of_clip(Document *document, int steps, int width, int height, Pool *pool, Shot *shot);
/* The pose after `step` of the `steps` of the scene's animation. */
Pose scene_pose_at_step(const Scene *scene, int step, int steps);
/* The input's name without folder and ending, fit to be part of a file's name. */
Path input_stem(const char *input);
/* Writes a picture of `shot`, with the scene that shows it again. */
bool document_save(const Document *document, const Shot *shot, const Image *image, const char *path,
                   Existing existing, Pool *pool, Error *error);
