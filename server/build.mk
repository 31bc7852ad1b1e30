# base/ and table/ depend on nothing else here, so the command line links them too.
COMMON_OBJECTS := $(call objects,$(wildcard server/base/*.c server/table/*.c))
COMMON_LIBS := -ljansson -lsodium -lcsv -lm
