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

lv2_bundles = []
foreach patch : meson.can_run_host_binaries() ? patches : []
  source = patch.full_path()
  name = fs.stem(source)
  if fs.name(fs.parent(source)) != 'patches'
    continue
  endif

  versions = {name: '1'}
  foreach line : fs.read('../patches' / fs.name(source)).split('\n')
    if line.startswith('inputs: [') and not line.contains(',')
      versions += {name + '-stereo': '2'}
    endif
  endforeach

  foreach version, channels : versions
    lv2_bundles += custom_target(
      output: version + '.lv2',
      input: patch,
      command: [basin, 'lv2', '@INPUT@', '-o', '@OUTDIR@', '--name', version, '--channels', channels],
      env: {'BASIN_PATH': meson.project_build_root() / 'plugins'},
      depends: [plugins, patches, lv2_adapter, lv2_node],
      install: true,
      install_dir: lv2_dir,
    )
  endforeach
endforeach
