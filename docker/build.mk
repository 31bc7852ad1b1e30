# Installation and packages. `make install` honours PREFIX, DESTDIR and the folders below.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/ocbad
UNITDIR ?= $(PREFIX)/lib/systemd/system

# In their places in the checkout, so that the manual's links and commands hold in DOCDIR.
DOCUMENTS = README.md $(sort $(shell find docs clients/examples -type f ! -name '*.mk' \
	! -name '*.db*' ! -path '*/__pycache__/*' ! -path '*/ocba-runs/*' ! -path '*/node_modules/*'))
REAL_NAME := libocba.so.$(VERSION)
INSTALLED = $(BINDIR)/ocbad $(BINDIR)/ocba $(INCLUDEDIR)/ocba.h $(UNITDIR)/ocbad.service \
	$(addprefix $(LIBDIR)/,libocba.a libocba.so $(SONAME) $(REAL_NAME) pkgconfig/ocba.pc) \
	$(MANDIR)/man1/ocba.1 $(MANDIR)/man8/ocbad.8 $(addprefix $(DOCDIR)/,$(DOCUMENTS))
# The loader finds a library in /usr/local/lib only through its cache.
REFRESH_LOADER = $(if $(DESTDIR),,$(if $(filter /usr /usr/%,$(PREFIX)),ldconfig || true))

.PHONY: install install-files uninstall deb

install:
	$(call need,build)
	+@$(SUBMAKE) install-files

install-files: $(OUT)/ocbad $(OUT)/ocba $(LIBOCBA) $(OUT)/$(SONAME) man
	@install -D -m 755 -t "$(DESTDIR)$(BINDIR)" $(OUT)/ocbad $(OUT)/ocba
	@install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" lib/ocba.h
	@install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(LIBOCBA)
	@install -m 644 $(OUT)/$(SONAME) "$(DESTDIR)$(LIBDIR)/$(REAL_NAME)"
	@ln -sf $(REAL_NAME) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libocba.so"
	@sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' \
		-e 's|@LIBDIR@|$(LIBDIR:$(PREFIX)/%=$${prefix}/%)|' \
		-e 's|@INCLUDEDIR@|$(INCLUDEDIR:$(PREFIX)/%=$${prefix}/%)|' docker/ocba.pc.in | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/ocba.pc"
	@sed 's|^ExecStart=/usr/bin|ExecStart=$(BINDIR)|' docker/ocbad.service | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(UNITDIR)/ocbad.service"
	@install -D -m 644 -t "$(DESTDIR)$(MANDIR)/man1" $(OUT)/man/ocba.1
	@install -D -m 644 -t "$(DESTDIR)$(MANDIR)/man8" $(OUT)/man/ocbad.8
	@for file in $(DOCUMENTS); do mode=644; [ ! -x $$file ] || mode=755; \
		install -D -m $$mode $$file "$(DESTDIR)$(DOCDIR)/$$file" || exit; done
	@$(REFRESH_LOADER)
	@echo "Installed ocbad, ocba and libocba under $(DESTDIR)$(PREFIX)"
	@echo "The manual and its examples are in $(DESTDIR)$(DOCDIR)"

uninstall:
	@rm -f $(foreach file,$(INSTALLED),"$(DESTDIR)$(file)")
	@$(REFRESH_LOADER)

deb:
	$(call need,build deb)
	@rm -rf $(OUT)/deb
	+@$(SUBMAKE) install-files DESTDIR=$(OUT)/deb/debian/ocbad PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH) UNITDIR=/lib/systemd/system
	@docker/deb/build.sh $(OUT)/deb $(VERSION) $(OUT)/dist

.PHONY: lint-docker
LINTS += lint-docker

lint-docker:
	@shellcheck $(addprefix docker/deb/,postinst prerm postrm)
	@$(DEBIAN_NODE) eslint --format unix --max-warnings 0 -c clients/dashboard/.eslintrc.json \
		docker/nginx
	@$(DEBIAN_NODE) tsc --allowJs --checkJs --strict --noEmit --lib es5,dom docker/nginx/route.js
