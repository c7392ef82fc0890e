"""Smith's wave equation: from a hammer, a pile and its soil to a bearing graph."""
