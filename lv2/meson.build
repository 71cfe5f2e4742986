# The shipped patches as LV2 bundles. This folder of the build can be given as LV2_PATH.

# Hosts look in /usr/lib/lv2 and /usr/local/lib/lv2, but not in /usr/local/lib/ARCHITECTURE/lv2.
lv2_dir = get_option('lv2dir')
if lv2_dir == ''
  lv2_dir = (get_option('libdir').startswith('lib/') ? 'lib' : get_option('libdir')) / 'lv2'
  if get_option('prefix') not in ['/usr', '/usr/local']
    message(
      'LV2 hosts will need',
      get_option('prefix') / lv2_dir,
      'in LV2_PATH; or set -Dlv2dir=$HOME/.lv2',
    )
  endif
endif

# The figures in paper/ are no instruments, and with-lv2/ needs other people's plugins. The systems
# take seconds each, which a build with a sanitizer spares.
folders = {'patches': ''}
if get_option('system_bundles') and get_option('b_sanitize') == 'none'
  folders += {'systems': 'systems-'}
endif

lv2_bundles = []
foreach patch : meson.can_run_host_binaries() ? patches : []
  source = patch.full_path()
  folder = fs.name(fs.parent(source))
  if folder not in folders
    continue
  endif
  name = folders[folder] + fs.stem(source)
  text = fs.read('../patches' / (folder == 'patches' ? '' : folder) / fs.name(source))

  forms = {name: []}
  if text.contains('\ninputs: [in]') and text.contains('\n  right:')
    # Released with four outputs.
    forms += {name + '-stereo': ['--channels', '2', '--deprecated'], name + '-2x2': ['--stereo']}
  elif text.contains('\ninputs: [in]')
    forms += {name + '-stereo': ['--stereo']}
  elif text.contains('\ncv:')
    forms += {name + '-audio': ['--no-cv']}
  endif

  foreach form, options : forms
    lv2_bundles += custom_target(
      output: form + '.lv2',
      input: patch,
      command: [basin, 'lv2', '@INPUT@', '-o', '@OUTDIR@', '--name', form, options],
      env: {'BASIN_PATH': meson.project_build_root() / 'plugins'},
      depends: [plugins, patches, lv2_adapter, lv2_node],
      install: true,
      install_dir: lv2_dir,
    )
  endforeach
endforeach
