from reports.models.approvals import ApprovalRequest
from reports.models.decisions import AttachmentDecision
from reports.models.filed import FiledReport
from reports.models.flags import Flag, FlagAnswer
from reports.models.reports import Attachment, Report, Review
from reports.models.submissions import Submission
