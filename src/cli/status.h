#pragma once

typedef enum Status {
    STATUS_DONE = 0,
    STATUS_FILE_FAILED = 1,
    STATUS_WRONG_USAGE = 2,
    STATUS_DIFFERS = 3
} Status;
