from django.urls import path

from stacktest.accounts.views import installation, invitations, organisation, profile, sign_in

app_name = "accounts"
urlpatterns = [
    path("start/", sign_in.start, name="start"),
    path("join/<str:secret>/", sign_in.join, name="join"),
    path("profile/", profile.profile, name="profile"),
    path("organisation/", organisation.organisation, name="organisation"),
    path("organisation/edit/", organisation.edit, name="edit_organisation"),
    path("organisation/history/", organisation.history, name="history"),
    path("organisation/members/<int:pk>/", organisation.member, name="member"),
    path("organisation/members/<int:pk>/reset-two-step/", organisation.reset, name="reset_two_step"),
    path("invitations/member/", invitations.invite_member, name="invite_member"),
    path("invitations/organisation/", invitations.invite_organisation, name="invite_organisation"),
    path("invitations/<int:pk>/withdraw/", invitations.withdraw, name="withdraw_invitation"),
    path("installation/", installation.installation, name="installation"),
]
