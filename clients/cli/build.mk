CLI_OBJECTS := $(call objects,$(call sources_in,clients/cli))
CLI_LIBS := $(COMMON_LIBS) -lcurl -lpcre2-8

$(OUT)/ocba: $(CLI_OBJECTS) $(COMMON_OBJECTS) $(LIBOCBA)
	@$(LINK) $^ $(CLI_LIBS) -o $@

programs: $(OUT)/ocba

# The man pages are made from --help, so they cannot drift from it.
MAN_SCRIPTS := $(wildcard clients/cli/man/*)

$(OUT)/man/ocba.1: $(OUT)/ocba $(MAN_SCRIPTS)
	@mkdir -p $(@D)
	@clients/cli/man/page.sh $< 1 'find the best of several noisy designs on a budget' 'ocbad(8)' > $@

$(OUT)/man/ocbad.8: $(OUT)/ocbad $(MAN_SCRIPTS)
	@mkdir -p $(@D)
	@clients/cli/man/page.sh $< 8 'the daemon that chooses which design to sample next' 'ocba(1)' > $@

.PHONY: man demo
man: $(OUT)/man/ocba.1 $(OUT)/man/ocbad.8

# Otherwise `sudo make install` would make them, and leave files of root's in the build.
programs: man

demo: all
	@clients/examples/demo/demo.sh $(OUT)
