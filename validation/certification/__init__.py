"""Shows that the decoders, the checker and the MILP solve one problem, and what each decoder gives away."""

from mfisp.validation.certification.findings import Certificate, DecoderReport
from mfisp.validation.certification.judging import certify

__all__ = ["Certificate", "DecoderReport", "certify"]
