<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-rle-studio">
    <comment>RLE Studio image</comment>
    <icon name="rle-studio"/>
    <!-- Other formats use the same extension, so the magic number decides. -->
    <glob pattern="*.rle"/>
    <magic priority="60">
      <match type="big32" offset="0" value="0x89524c53"/>
    </magic>
  </mime-type>
</mime-info>
